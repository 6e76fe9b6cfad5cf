#pragma once

#include "client/dataset/tier.hpp"
#include "genomics/cohort/counting.hpp"
#include "protocol/seen_roster.hpp"

namespace bioeth::client {

/// The dataset as of the confirmed block, where no reorganisation can swap its rules or its storage under an upload.
/// Fails as the chain or the coprocessors would, before the long work of counting.
[[nodiscard]] Dataset dataset_to_join(const Session& session, const std::string& name);

/// A hospital's counts, ready for Tier::upload().
struct Contribution {
    /// With no dictionary, it lists the hospital's own variants.
    Panel panel;
    genomics::Counts counts;
    /// Nothing for a counts table.
    std::optional<genomics::Census> census = {};
};

/// Counts the cohorts, or reads a ready counts table, and notes what it finds in `findings`. Errc::bad_input with more
/// people than the dataset allows.
[[nodiscard]] Contribution count_contribution(const Dataset& dataset, Panel panel, genomics::CountRequest request,
                                              reading::Findings& findings);

/// Errc::bad_input for a dataset that could not carry a table into its next version.
void check_may_stand(const Session& session, const Dataset& dataset);

/// This account's signed word that `upload` is for a dataset of the `roster`.
[[nodiscard]] protocol::SeenRoster sign_roster(const Session& session, const protocol::TableOwner& owner,
                                               const Digest& upload, std::vector<chain::Address> roster);

}  // namespace bioeth::client
