#pragma once

#include "coprocessor/plan.hpp"

namespace bioeth::coprocessor {

/// Answers an encrypted question, given as an input's digits.
using Lookup = std::function<fhe::Integer(std::span<const fhe::InputLwe> question)>;

struct Evaluator {
    const fhe::ServerKey& key;
    /// For each lookup in the plan, by the handle of its answer.
    std::map<protocol::Handle, Lookup> lookups = {};
    /// Called from any thread. It may throw, to abandon the work.
    std::function<void(std::uint64_t done, std::uint64_t total)> on_progress = [](std::uint64_t, std::uint64_t) {};

    using Values = std::map<protocol::Handle, fhe::Integer>;

    /// Comes first, since a lookup may wait for a table that another job is loading, which a task of parallel_for()
    /// must not.
    [[nodiscard]] Values look_up(const Plan& plan) const;
    /// The rest, on all cores.
    [[nodiscard]] fhe::Integer run(const Plan& plan, Values looked_up = {}) const;
};

}  // namespace bioeth::coprocessor
