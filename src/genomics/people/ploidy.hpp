#pragma once

#include "genomics/people/traits.hpp"

namespace bioeth::genomics {

/// How a place is inherited. The pseudoautosomal ends of X are `diploid`.
enum class Inheritance : std::uint8_t { diploid, x, y, mitochondrial };
inline constexpr std::size_t kInheritances = 4;

[[nodiscard]] Inheritance inheritance_at(std::string_view build, std::string_view chrom, std::uint32_t pos);

/// For someone whose calls do not show it. Anyone who is not known to be male then counts as XX.
[[nodiscard]] constexpr unsigned ploidy_of(Sex sex, Inheritance place) {
    if (place == Inheritance::x) return sex == Sex::male ? 1 : 2;
    if (place == Inheritance::y) return sex == Sex::male ? 1 : 0;
    return place == Inheritance::diploid ? 2 : 1;
}

/// The most alleles that a call can give. Anyone who is not known to be female may have a Y.
[[nodiscard]] constexpr unsigned most_alleles_of(Sex sex, Inheritance place) {
    return place == Inheritance::y && sex != Sex::female ? 1 : ploidy_of(sex, place);
}

}  // namespace bioeth::genomics
