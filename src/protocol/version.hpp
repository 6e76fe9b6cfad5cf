#pragma once

#include "chain/types.hpp"
#include "protocol/handle.hpp"

namespace bioeth::protocol {

/// A dataset's place in its line of versions: the registry's Version.
struct Version {
    /// The id of the line's first version.
    DatasetId line = {};
    std::uint64_t number = 1;
    /// The version whose coordinator, grants, limits and spent quota this one has.
    DatasetId policy = {};
    /// The one version that may answer: the newest finalized one, or else the first.
    DatasetId current = {};
    /// The last that was opened, whatever has become of it.
    DatasetId newest = {};
    /// It is on released contracts, which know nothing of versions.
    bool is_earlier = false;
    /// It was finalized with the policy and every table of the version before, so retiring it can bring that one back.
    bool keeps_all = false;
    /// Hospitals that have withdrawn a table which it holds.
    std::vector<chain::Address> withdrawn = {};

    [[nodiscard]] bool is_stopped() const { return !withdrawn.empty(); }
};

/// Where a hospital's table comes from.
struct Source {
    chain::Address account;
    /// The version that it was uploaded to.
    DatasetId origin;
    /// It may go into next versions.
    bool is_standing = false;
};

}  // namespace bioeth::protocol
