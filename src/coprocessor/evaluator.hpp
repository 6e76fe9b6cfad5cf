#pragma once

#include "coprocessor/plan.hpp"
#include "fhe/packed_table.hpp"

namespace bioeth::coprocessor {

struct Evaluator {
    const fhe::ServerKey& key;
    /// The summed table that a lookup with this answer handle reads.
    std::function<std::shared_ptr<const fhe::PackedTable>(const protocol::Handle&, const Operation&)> table_for = {};
    /// Called from any thread. It may throw, to abandon the work.
    std::function<void(std::uint64_t done, std::uint64_t total)> on_progress = [](std::uint64_t, std::uint64_t) {};

    /// Uses all cores.
    [[nodiscard]] fhe::Integer run(const Plan& plan) const;
};

}  // namespace bioeth::coprocessor
