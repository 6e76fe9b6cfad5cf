#pragma once

#include "client/dataset/tier.hpp"

namespace bioeth::tiers {

/// Dense tables off chain, and one transaction for each upload and each query.
[[nodiscard]] const client::Tier& packed_tier();
/// The same with four numbers in each cell, which one query returns.
[[nodiscard]] const client::Tier& genotype_tier();

}  // namespace bioeth::tiers
