#include "genomics/people/ploidy.hpp"

#include <algorithm>
#include <array>

#include "core/error.hpp"

namespace bioeth::genomics {
namespace {

/// The two pseudoautosomal regions of X: one-based, with both ends included.
struct SharedWithY {
    std::string_view build;
    std::array<std::uint32_t, 4> bounds;
};

constexpr std::array<SharedWithY, 4> kShared{{{"NCBI36", {1, 2'709'520, 154'584'238, 154'913'754}},
                                              {"GRCh37", {60'001, 2'699'520, 154'931'044, 155'260'560}},
                                              {"GRCh38", {10'001, 2'781'479, 155'701'383, 156'030'895}},
                                              {"T2T-CHM13", {1, 2'394'410, 153'925'835, 154'259'566}}}};

}  // namespace

Inheritance inheritance_at(std::string_view build, std::string_view chrom, std::uint32_t pos) {
    if (chrom == "MT") return Inheritance::mitochondrial;
    if (chrom == "Y") return Inheritance::y;
    if (chrom != "X") return Inheritance::diploid;
    const auto* const shared = std::ranges::find(kShared, build, &SharedWithY::build);
    ensure(shared != kShared.end(), "every build has its pseudoautosomal regions");
    const auto [first, first_end, second, second_end] = shared->bounds;
    return (pos >= first && pos <= first_end) || (pos >= second && pos <= second_end) ? Inheritance::diploid
                                                                                      : Inheritance::x;
}

}  // namespace bioeth::genomics
