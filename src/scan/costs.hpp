#pragma once

#include <string>

#include "scan/shape.hpp"

// Estimates for a network with one coprocessor signing. Gas is fitted to receipts, and tests hold it against the chain.
// Transactions and HCU are exact. Seconds are for two recent server cores and a chain that mines at once.

namespace bioeth::scan {

struct Cost {
    std::uint64_t gas = 0;
    std::uint64_t transactions = 0;
    std::uint64_t hcu = 0;
    double seconds = 0;
};

/// The coordinator's part, from creating storage to finalizing. `slots` is 0 except on T5, where it includes summing
/// `entries` from each of `hospitals`; there, transactions and HCU are estimates too.
[[nodiscard]] Cost setup_cost(std::uint64_t slots, std::uint64_t hospitals, std::uint64_t entries);
/// One hospital's upload.
[[nodiscard]] Cost upload_cost(const Shape& shape, std::uint64_t entries);
/// One query without noise or floor, from its creation to its release. `segments` are as for plan_chunks().
[[nodiscard]] Cost query_cost(const Shape& shape, const std::vector<std::uint64_t>& segments);

/// "950", "36.1k" or "18.6M".
[[nodiscard]] std::string describe_amount(std::uint64_t amount);

}  // namespace bioeth::scan
