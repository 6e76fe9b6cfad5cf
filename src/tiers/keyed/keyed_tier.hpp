#pragma once

#include "client/dataset/tier.hpp"

namespace bioeth::tiers {

/// Non-zero cells under hidden keys, so that any variant can be asked and no list of them is public.
[[nodiscard]] const client::Tier& keyed_tier();
/// The same, with the homozygous and the hemizygous beside each count.
[[nodiscard]] const client::Tier& keyed_genotype_tier();

}  // namespace bioeth::tiers
