#pragma once

#include <set>

#include "client/network/session.hpp"

namespace bioeth::client {

struct RelayOptions {
    /// Lines, by their first versions. Empty for every dataset, though then anyone who creates one can make the relay
    /// pay gas.
    std::set<protocol::DatasetId> datasets = {};
    /// Cancels a query that has gone stale, where otherwise it would be finished.
    bool cancel_stale = false;
};

struct RelayTally {
    std::uint64_t finished = 0;
    std::uint64_t cancelled = 0;
    std::uint64_t transactions = 0;
    std::uint64_t gas = 0;
};

/// Gives each open query of one contract a step. False when there was nothing to do.
using RelayRound = std::function<bool(RelayTally&)>;

struct RelayRequest {
    /// Of datasets. Empty for all.
    std::vector<std::string> names;
    /// Ends when nothing is left to do, and does not wait out an outage of the chain.
    bool once = false;
    bool cancel_stale = false;
};

/// Finishes other people's queries at this account's expense. `should_stop` is asked between rounds.
[[nodiscard]] RelayTally run_relay(const Session& session, const RelayRequest& request,
                                   const std::function<bool()>& should_stop);

}  // namespace bioeth::client
