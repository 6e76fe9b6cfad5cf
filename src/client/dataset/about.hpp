#pragma once

#include "client/dataset/dataset.hpp"
#include "client/dataset/use_condition.hpp"

namespace bioeth::client {

/// What a coordinator says of its dataset, for all its versions. It is public, and nothing enforces it. Any part may
/// be empty.
struct About {
    std::string description = {};
    /// An e-mail address, or an https URL.
    std::string contact = {};
    std::vector<UseCondition> conditions = {};

    /// Errc::bad_input unless each part is short, and safe to print or link to.
    void check() const;
    /// The contact as a link.
    [[nodiscard]] std::string contact_url() const;

    /// What the chain holds.
    [[nodiscard]] std::string document() const;
    [[nodiscard]] static About parse(std::string_view document);
    bool operator==(const About&) const = default;
};

/// Reason::needs_upgrade on a network that has no contract for them.
[[nodiscard]] chain::Contract descriptions_of(const Session& session);

/// Empty on such a network too. Errc::bad_input for a text that cannot be read.
[[nodiscard]] About stored_about(const Session& session, const Dataset& dataset);
/// For showing: any coordinator can store such a text, so it gets a description that says so.
[[nodiscard]] About about_of(const Session& session, const Dataset& dataset);

}  // namespace bioeth::client
