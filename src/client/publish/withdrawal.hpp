#pragma once

#include "client/publish/governance.hpp"

namespace bioeth::client {

/// What it takes for a hospital to have no table in a dataset.
struct Withdrawal {
    Acts acts = {};
    /// The locked or finalized versions that hold its table, and so stop, or have stopped.
    std::vector<Dataset> stopped = {};

    /// From every version of the name. An open version's own name, or NAME@2, takes back only what that one holds.
    [[nodiscard]] static Withdrawal plan(const Session& session, const std::string& name,
                                         const chain::Address& hospital);

    /// After the acts. Released contracts go on releasing answers, so there it fails, and names them, if coprocessors
    /// that do not follow withdrawals could form a quorum.
    void require_obeyed(const Session& session) const;
};

}  // namespace bioeth::client
