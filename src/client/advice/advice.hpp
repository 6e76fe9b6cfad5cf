#pragma once

#include "client/advice/workload.hpp"
#include "client/dataset/tier.hpp"

namespace bioeth::client {

struct TierAdvice : Costs {
    std::string tier;
    std::string leak;
    /// Why the tier cannot serve the workload. If so, it has no costs.
    std::string obstacle = {};
    /// Why it is not recommended, however cheap.
    std::string objection = {};
    std::uint64_t total_gas = 0;
};

struct Advice {
    std::vector<TierAdvice> tiers;
    /// The eligible tier with the least gas in all, and then the least HCU. Empty when none is eligible.
    std::string recommended;
};

/// Needs no network. Errc::bad_input names an option that is out of range.
[[nodiscard]] Advice advise(const Workload& workload, Tiers tiers);

}  // namespace bioeth::client
