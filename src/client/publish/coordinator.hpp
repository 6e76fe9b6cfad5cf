#pragma once

#include "client/dataset/tier.hpp"

namespace bioeth::client {

struct NewDataset {
    /// Empty for a next version that keeps its name.
    std::string name;
    Panel panel;
    const Tier& tier;
    Rules rules = {};
    Limits limits = {};
    /// The caller's own datasets.
    std::optional<Dataset> shares_quota_with = {};
    std::optional<Dataset> supersedes = {};
    /// Goes on though small counts can be read exactly, or though the rules are weaker than those of `supersedes`.
    bool allow_exact = false;
    bool allow_weaker = false;
};

/// Registers the dataset, hands its dictionary and layout to the coprocessors, and opens uploads. A next version gets
/// the roster, and unless its rules are weaker, the access and spent quota. After an interruption, the same call
/// finishes the job.
Dataset create_dataset(const Session& session, const NewDataset& wanted);

}  // namespace bioeth::client
