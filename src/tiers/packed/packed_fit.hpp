#pragma once

#include "client/dataset/tier.hpp"

namespace bioeth::tiers {

/// As client::Tier::misfit().
[[nodiscard]] std::optional<client::Misfit> packed_misfit(const client::Sizing& sizing, const protocol::KeySet* keys);

/// The bits of a cell, and how many of them a hospital may set, for a dataset that fits.
[[nodiscard]] fhe::ProofShape packed_widths(const client::Sizing& sizing, const protocol::KeySet& keys);

}  // namespace bioeth::tiers
