#pragma once

#include "coprocessor/follow/chain_view.hpp"
#include "coprocessor/store/stores.hpp"

namespace bioeth::coprocessor {

/// A contributor's upload that counts.
struct Contribution {
    /// Its dataset is the version that it was uploaded to.
    protocol::TableOwner owner;
    /// What the chain records of it: a digest, or on a scan tier a tag.
    Digest name;
    /// Nothing while it is not held, and for an upload from before rosters were named.
    std::optional<protocol::SeenRoster> seen;
    /// Whole, with any roster.
    bool is_held;
    /// It must not be held, and so never fetched.
    bool is_withdrawn;

    [[nodiscard]] bool is_lacking() const { return !is_held && !is_withdrawn; }
};

/// As of the block `at`, which on a scan tier the follower must have reached for `is_held` to be right.
[[nodiscard]] std::vector<Contribution> contributions_to(const ChainView& view, Stores& stores,
                                                         const DatasetState& dataset, chain::BlockNumber at = {});

/// The hospitals that have not agreed to a dataset of these contributions. None while those are too few to lock.
[[nodiscard]] std::vector<chain::Address> outdated_among(const std::vector<Contribution>& contributions,
                                                         const DatasetState& dataset);
/// Reason::roster_changed if there are any. Leaving their tables out instead would give a wrong count.
void require_agreed_roster(const std::vector<Contribution>& contributions, const DatasetState& dataset);

}  // namespace bioeth::coprocessor
