#pragma once

#include "client/dataset/dataset.hpp"

namespace bioeth::client {

struct AuditEntry {
    /// In seconds since 1970.
    std::uint64_t time;
    std::uint64_t block;
    /// One word, such as "uploaded".
    std::string_view action;
    /// Whom it is about.
    std::optional<chain::Address> account;
    Digest transaction;
    /// Of "asked", on a beacon that this program knows.
    std::optional<std::uint64_t> query_id = {};
    std::uint64_t version = 1;
};

struct AuditRange {
    /// By default, the dataset's first.
    std::optional<std::uint64_t> first_block;
    bool checks_every_block = false;
};

struct History {
    /// Oldest first.
    std::vector<AuditEntry> entries;
    std::uint64_t first_block;
    /// From here on nothing can be missing. Earlier events are those that the node's index gives.
    std::uint64_t first_checked_block;
};

/// What the registry has recorded of these versions of one line, the first one first. Reason::history_missing if the
/// node is seen to lack some of it.
[[nodiscard]] History history_of(const Session& session, const std::vector<Dataset>& versions, const AuditRange& range);

/// Reason::history_missing unless the node's index reaches back to the dataset's creation.
void require_history(const Session& session, const Dataset& dataset);

}  // namespace bioeth::client
