#pragma once

#include <map>

#include "coprocessor/follow/operation.hpp"
#include "fhe/lookup/scan_kernel.hpp"

namespace bioeth::coprocessor {

/// Where a plan finds what handles mean. Every handle is an operation's result or an input.
struct Graph {
    std::function<std::optional<Operation>(const protocol::Handle&)> operation;
    /// Throws for an unknown handle.
    std::function<fhe::InputSlice(const protocol::Handle&)> input;
};

/// How one value is computed: as an input, a scan, or else one operation.
struct Step {
    std::optional<fhe::InputSlice> input = {};
    /// Not empty for a scan, whose one dependency is the value when nothing matches.
    std::vector<fhe::ScanLink> links = {};
    Operation operation = {};
    std::vector<protocol::Handle> dependencies = {};
};

/// `off` gives the reference that tests and benchmarks hold the scan kernel against.
enum class Fusion { on, off };

/// What one result needs, and nothing else. It depends on the graph alone, so coprocessors agree on it.
struct Plan {
    /// Stops with Reason::plan_too_large as soon as the plan, its inputs and the values that are in memory together
    /// come to more than `most_bytes`.
    Plan(const Graph& graph, const protocol::Handle& result, Fusion fusion = Fusion::on,
         std::uint64_t most_bytes = UINT64_MAX);

    std::map<protocol::Handle, Step> steps;
    /// Each round needs only earlier ones, and the last is the result. A value is computed as late as it can be,
    /// which keeps few in memory.
    std::vector<std::vector<protocol::Handle>> rounds;
};

}  // namespace bioeth::coprocessor
