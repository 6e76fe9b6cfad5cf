#pragma once

#include "fhe/lookup/packed_table.hpp"

namespace bioeth::fhe {

/// Carriers, homozygous, hemizygous and called alleles as one number, the first lowest, each in whole digits. Where
/// carriers are fewer than `floor` all four are zero, since a shortfall of called alleles shows that some file had a
/// row. The second and third are each zero below the floor too, and hidden where they would leave fewer than the floor
/// of the carriers: docs/packed-lookup.md has the rule. The offset is added to each number, and to a floor.
/// The first three keep only the digits that hold `people_bits`.
[[nodiscard]] Integer look_up_genotypes(const ServerKey& key, const PackedTable& table, const Selectors& index,
                                        std::uint32_t floor, const Reading& reading = {}, unsigned people_bits = 64);

}  // namespace bioeth::fhe
