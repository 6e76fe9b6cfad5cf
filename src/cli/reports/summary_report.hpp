#pragma once

#include "cli/options/context.hpp"
#include "client/operate/audit_summary.hpp"

namespace bioeth::cli {

/// In UTC, as in 2027-01-31T09:30:00Z.
[[nodiscard]] std::string iso_time(std::uint64_t seconds);

/// As three tables.
void print_summary(const Context& context, const client::Home& home, const client::Dataset& current,
                   const client::AuditSummary& summary);

}  // namespace bioeth::cli
