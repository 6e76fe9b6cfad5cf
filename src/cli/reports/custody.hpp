#pragma once

#include "cli/reports/key_origin.hpp"
#include "client/network/home.hpp"

namespace bioeth::cli {

/// Who could open a network's counts, and where its key came from.
struct Custody {
    explicit Custody(const protocol::Deployment& chain);

    /// Lines with a label each, for a reader who is no engineer.
    [[nodiscard]] std::string describe(const client::Home& home) const;
    [[nodiscard]] Json json(const client::Home& home) const;

    protocol::Epoch epoch;
    KeyOrigin origin;
    chain::Address host_owner;
    bool is_owned_by_council;
    /// As client::weaknesses_of().
    std::vector<std::string> weaknesses;
};

/// Errc::bad_input with all of them, unless they are `trusted`.
void require_no_weakness(const std::vector<std::string>& weaknesses, bool trusted);

}  // namespace bioeth::cli
