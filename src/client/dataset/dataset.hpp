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
    /// Letters, digits, dots, dashes and underscores, which the registry enforces. Versions may share it.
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
    protocol::Version version = {};

    /// The name, or NAME@2 in a line of several versions.
    [[nodiscard]] std::string label() const;
    /// NAME@2, also for a line's only version.
    [[nodiscard]] std::string numbered_name() const;
    /// Another version answers in its place, or it was given up before it did.
    [[nodiscard]] bool is_replaced() const { return stage >= Stage::finalized && version.current != id; }
    [[nodiscard]] bool has_withdrawn(const chain::Address& hospital) const {
        return std::ranges::count(version.withdrawn, hospital) > 0;
    }

    /// The queries that all requesters together have left. Nothing without differential privacy.
    [[nodiscard]] std::optional<std::uint64_t> budget_left() const;
    /// The deviation of an answer's Gaussian noise, or 0. It grows with each upload.
    [[nodiscard]] double sigma() const;
    /// "unknown" when it has no tier.
    [[nodiscard]] std::string tier_name() const;
};

[[nodiscard]] Dataset read_dataset(const Session& session, const protocol::DatasetId& id, chain::BlockNumber at = {});
/// The one that takes the dataset's transactions.
[[nodiscard]] inline const chain::Contract& registry_of(const Session& session, const Dataset& dataset) {
    return session.chain().registries.of(dataset.version);
}

// For each of these, NAME@2 is that version and no other. Errc::bad_input, with the reason BeaconDatasetUnknown, when
// there is none.

/// The open version of this name, else the one that answers, else its last.
[[nodiscard]] Dataset find_dataset(const Session& session, const std::string& name);
/// Where uploads go: the open version of the name's line, if there is one.
[[nodiscard]] Dataset find_open_version(const Session& session, const std::string& name);
/// Where questions go. It says so if that has another name.
[[nodiscard]] Dataset find_current_version(const Session& session, const std::string& name);
/// Gives that to `ask`. If it fails because another version has taken over meanwhile, `ask` gets that one.
void ask_current_version(const Session& session, const std::string& name,
                         const std::function<void(const Dataset&)>& ask);
/// Every version of the name's line, the first one first.
[[nodiscard]] std::vector<Dataset> find_versions(const Session& session, const std::string& name);

/// Oldest first.
[[nodiscard]] std::vector<Dataset> list_datasets(const Session& session);

struct Seat {
    chain::Address account;
    bool uploaded;
};
[[nodiscard]] std::vector<Seat> roster_of(const Session& session, const Dataset& dataset);

/// Of the uploads that count.
[[nodiscard]] std::vector<protocol::Source> sources_of(const Session& session, const Dataset& dataset);
[[nodiscard]] std::vector<chain::Address> grants_of(const Session& session, const Dataset& dataset);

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
/// Why the dataset cannot say how many people it has. Nothing if it can.
[[nodiscard]] std::optional<std::string> lack_of_denominator(const Session& session, const Dataset& dataset);

}  // namespace bioeth::client
