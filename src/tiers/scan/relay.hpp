#pragma once

#include <map>

#include "client/dataset/relay.hpp"
#include "core/progress.hpp"
#include "tiers/scan/query.hpp"

namespace bioeth::scan {

using client::RelayOptions;
using client::RelayTally;

/// Finishes other people's queries on one beacon, at the sender's expense. It learns nothing that is not public.
class Relay {
public:
    Relay(Beacon beacon, RelayOptions options, Notify notify)
        : beacon_{beacon}, options_{std::move(options)}, notify_{std::move(notify)} {}

    /// Gives each open query one step, so that a long scan holds up no other. A query that the chain refuses is
    /// reported once and tried again in later rounds. False when there was nothing to do.
    bool run_round(RelayTally& tally);

private:
    void watch_new_queries();
    [[nodiscard]] bool is_stale(const Query& query) const;
    void step(const Query& query, RelayTally& tally) const;

    Beacon beacon_;
    RelayOptions options_;
    Notify notify_;
    std::uint64_t seen_ = 0;
    /// Queries that may be open, each with the refusal last reported for it.
    std::map<std::uint64_t, std::string> watched_;
};

}  // namespace bioeth::scan
