#pragma once

#include "client/operate/audit.hpp"

namespace bioeth::client {

/// A line's totals, across its versions.
struct AuditSummary {
    struct Use {
        std::uint64_t queries = 0;
        /// Of the transactions that paid for them.
        std::uint64_t gas = 0;
    };

    /// By researcher, and then by month in UTC, as in "2027-01".
    std::map<chain::Address, std::map<std::string, Use>> uses;
    /// Of everyone who has asked, or has a grant.
    std::map<chain::Address, Quota> quotas;
    /// Of every hospital that has uploaded, or is on the roster of `current`.
    std::map<chain::Address, std::optional<AuditEntry>> last_uploads;
    /// Those with a table in `current`.
    std::set<chain::Address> counted;

    /// `current` is the version whose quota and roster count.
    [[nodiscard]] static AuditSummary of(const Session& session, const Dataset& current, const History& history);
};

}  // namespace bioeth::client
