#pragma once

#include "client/dataset/cost.hpp"
#include "tiers/scan/shape.hpp"

// Estimates for a network with one coprocessor signing. Gas is fitted to receipts, and tests hold it against the chain.
// Transactions and HCU are exact.

namespace bioeth::scan {

using client::Cost;

/// The coordinator's part, from creating storage to finalizing. `slots` is 0 except on T5, where it includes summing
/// `entries` from each of `hospitals`; there, transactions and HCU are estimates too.
[[nodiscard]] Cost setup_cost(std::uint64_t slots, std::uint64_t hospitals, std::uint64_t entries);
/// One hospital's upload.
[[nodiscard]] Cost upload_cost(const Shape& shape, std::uint64_t entries);
/// One query without noise or floor, from its creation to its release. `segments` are as for plan_chunks().
[[nodiscard]] Cost query_cost(const Shape& shape, const std::vector<std::uint64_t>& segments);

}  // namespace bioeth::scan
