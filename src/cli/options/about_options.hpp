#pragma once

#include "cli/options/command.hpp"
#include "client/dataset/about.hpp"

namespace bioeth::cli {

/// What a dataset is, whom to write to, and how it may be used.
struct AboutOptions {
    std::optional<std::string> description;
    std::optional<std::string> contact;
    std::vector<std::string> codes;

    void declare(Command verb);
    [[nodiscard]] bool are_given() const { return description || contact || !codes.empty(); }
    /// Each option replaces its part of `inherited`. Errc::bad_input for what could not be stored.
    [[nodiscard]] client::About parse(client::About inherited = {}) const;
    /// The same over what the dataset has, which need not be readable if they replace it all.
    [[nodiscard]] client::About applied_to(const client::Session& session, const client::Dataset& dataset) const {
        return parse(description && contact && !codes.empty() ? client::About{} : stored_about(session, dataset));
    }
};

}  // namespace bioeth::cli
