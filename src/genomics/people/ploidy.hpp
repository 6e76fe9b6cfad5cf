#pragma once

#include "genomics/people/traits.hpp"

namespace bioeth::genomics {

/// How a place is inherited. The pseudoautosomal ends of X are `diploid`.
enum class Inheritance : std::uint8_t { diploid, x, y, mitochondrial };
inline constexpr std::size_t kInheritances = 4;

[[nodiscard]] Inheritance inheritance_at(std::string_view build, std::string_view chrom, std::uint32_t pos);

/// Anyone who is not known to be male counts as XX.
[[nodiscard]] constexpr unsigned ploidy_of(Sex sex, Inheritance place) {
    if (place == Inheritance::x) return sex == Sex::male ? 1 : 2;
    if (place == Inheritance::y) return sex == Sex::male ? 1 : 0;
    return place == Inheritance::diploid ? 2 : 1;
}

}  // namespace bioeth::genomics
