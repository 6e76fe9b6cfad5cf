#pragma once

#include "client/dataset/panel.hpp"
#include "client/network/session.hpp"

namespace bioeth::client {

using protocol::Stage;

/// What contributors rely on. It never changes.
struct Rules {
    /// Of each contributor.
    std::uint64_t max_people = 65'535;
    std::uint64_t max_contributors = 16;
    std::uint64_t min_contributors = 3;
    /// Answers exceed the truth by 0 to noise_bound - 1. Zero for exact answers.
    std::uint64_t noise_bound = 0;
    /// Answers below this, after the noise, are released as 0.
    std::uint64_t floor = 0;
    /// Fixed with the dataset's storage, and so before any upload.
    std::optional<privacy::Terms> privacy = {};

    bool operator==(const Rules&) const = default;
};

/// What each requester may ask. Zero is no limit.
struct Limits {
    std::uint64_t queries = 0;
    std::uint64_t window_blocks = 0;
    std::uint64_t lifetime_queries = 0;

    [[nodiscard]] chain::AbiValue abi() const {
        return chain::AbiValue::list({queries, window_blocks, lifetime_queries});
    }
    bool operator==(const Limits&) const = default;
};

/// A dataset's record in the registry, as it stood when it was read.
struct Dataset {
    protocol::DatasetId id;
    /// Letters, digits, dots, dashes and underscores, which the registry enforces.
    std::string name;
    Stage stage;
    /// Null for a contract that is not one of this network's beacons.
    const Tier* tier;
    chain::Address beacon;
    chain::Address coordinator;
    chain::Address pending_coordinator;
    /// Zero on a tier that needs none.
    Digest dictionary_digest;
    /// Written by the coordinator, and so not to be trusted.
    std::string dictionary_uri;
    Digest layout_digest;
    Rules rules;
    Limits limits;
    bool open_access;
    std::uint64_t complete_contributors;
    std::uint64_t created_block;
    /// The first of the datasets that count their queries together.
    protocol::DatasetId quota_group;
    protocol::DatasetId supersedes;
    protocol::DatasetId superseded_by;
    /// As in protocol::PrivacyRecord.
    std::uint64_t offset = 0;
    std::uint64_t budget_spent = 0;

    /// The queries that all requesters together have left. Nothing without differential privacy.
    [[nodiscard]] std::optional<std::uint64_t> budget_left() const;
    /// The deviation of an answer's Gaussian noise, or 0. It grows with each upload.
    [[nodiscard]] double sigma() const;
    /// "unknown" when it has no tier.
    [[nodiscard]] std::string tier_name() const;
};

[[nodiscard]] Dataset read_dataset(const Session& session, const protocol::DatasetId& id, chain::BlockNumber at = {});
/// Errc::bad_input, with the reason BeaconDatasetUnknown, when there is none of this name.
[[nodiscard]] Dataset find_dataset(const Session& session, const std::string& name);
/// Follows the name to the newest version, and says so.
[[nodiscard]] Dataset find_current_version(const Session& session, const std::string& name);
/// Oldest first.
[[nodiscard]] std::vector<Dataset> list_datasets(const Session& session);

struct Seat {
    chain::Address account;
    bool uploaded;
};
[[nodiscard]] std::vector<Seat> roster_of(const Session& session, const Dataset& dataset);

/// Queries that a requester has left. Nothing stands for no limit.
struct Quota {
    std::optional<std::uint64_t> now;
    std::optional<std::uint64_t> lifetime;
    /// The first block that admits a query, unless none ever will.
    std::optional<std::uint64_t> next_free_block;
    /// What is left of the dataset's privacy budget, which the others take into account.
    std::optional<std::uint64_t> budget = {};
};
[[nodiscard]] Quota quota_of(const Session& session, const Dataset& dataset, const chain::Address& requester);

/// Fetches the files whole, since asking for one variant would betray the question, and checks and caches them.
[[nodiscard]] Panel panel_of(const Session& session, const Dataset& dataset);

}  // namespace bioeth::client
