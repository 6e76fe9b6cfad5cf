#pragma once

#include "fhe/lookup/packed_table.hpp"

namespace bioeth::fhe {

/// `numbers` are carriers, homozygous, hemizygous and perhaps called alleles, each with `offset` added. Where carriers
/// are fewer than `floor` all become zero, since a shortfall of called alleles shows that some file had a row. The
/// second and third are each zero below the floor too, and hidden where they would leave fewer than the floor of the
/// carriers: docs/packed-lookup.md has the rule.
void apply_genotype_floor(const ServerKey& key, std::vector<Integer>& numbers, std::uint32_t floor, Word offset = 0);

/// Those four under the floor, side by side. The first three keep only the digits that hold `people_bits`.
[[nodiscard]] Integer look_up_genotypes(const ServerKey& key, const PackedTable& table, const Selectors& index,
                                        std::uint32_t floor, const Reading& reading = {}, unsigned people_bits = 64);

}  // namespace bioeth::fhe
