#pragma once

#include <string>
#include <vector>

#include "core/files.hpp"

// When a public gateway paid for a query, and for which address, so that a restart does not renew its caps. The log
// holds no question. Each day has a file that only grows, so several gateways can share the folder.

namespace bioeth::gateway {

struct Spending {
    /// In seconds since 1970.
    std::uint64_t time;
    std::string address;
};

/// That of the 24 hours before `now`, oldest first. Errc::bad_input for a file of an unknown format.
[[nodiscard]] std::vector<Spending> read_spending(const fs::path& folder, std::uint64_t now);
/// Returns once it is on disk. It deletes the days that no longer count.
void log_spending(const fs::path& folder, const Spending& spending);

}  // namespace bioeth::gateway
