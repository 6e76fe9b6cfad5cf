#pragma once

#include "client/dataset/tier.hpp"

namespace bioeth::tiers {

/// Every cell has a slot under a public key, and the hospitals' counts are summed into the slots after the lock.
[[nodiscard]] const client::Tier& t5_tier();

}  // namespace bioeth::tiers
