#pragma once

#include "coprocessor/compute/plan.hpp"

namespace bioeth::coprocessor {

struct Evaluator {
    const fhe::ServerKey& key;
    /// Called from any thread. It may throw, to abandon the work.
    std::function<void(std::uint64_t done, std::uint64_t total)> on_progress = [](std::uint64_t, std::uint64_t) {};

    using Values = std::map<protocol::Handle, fhe::Integer>;

    /// On all cores. `looked_up` has the answers of the plan's lookups. They come first, since a lookup may wait for a
    /// table that another job is loading, which a task of parallel_for() must not.
    [[nodiscard]] fhe::Integer run(const Plan& plan, Values looked_up = {}) const;
};

}  // namespace bioeth::coprocessor
