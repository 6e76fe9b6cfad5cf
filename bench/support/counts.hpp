#pragma once

#include "network/network.hpp"

namespace bioeth::bench {

/// Made-up counts, none of them zero, that differ between neighbouring markers and between hospitals.
[[nodiscard]] inline std::uint64_t carriers_of(std::uint64_t marker, std::uint64_t hospital) {
    return 2 + (marker * 37 + hospital * 101) % 997;
}

/// Of those, the women. The rest are men.
[[nodiscard]] inline std::uint64_t women_of(std::uint64_t marker, std::uint64_t hospital) {
    return 1 + (marker * 11 + hospital) % (carriers_of(marker, hospital) - 1);
}

enum class DenseRows { carriers, by_sex, genotypes };

/// A counts table of 1,000 people with a row for every marker, or by sex three. With genotypes, those women are the
/// homozygous.
void write_dense_counts(const fs::path& path, std::uint64_t markers, std::uint64_t hospital,
                        DenseRows kind = DenseRows::carriers);

}  // namespace bioeth::bench
