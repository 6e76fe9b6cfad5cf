#pragma once

#include "client/dataset/tier.hpp"

namespace bioeth::tiers {

// Each hospital lists its non-zero counts under encrypted keys. T3's counts have 64 bits, and T4's 32.

[[nodiscard]] const client::Tier& t3_tier();
[[nodiscard]] const client::Tier& t4_tier();

}  // namespace bioeth::tiers
