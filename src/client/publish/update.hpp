#pragma once

#include "client/dataset/dataset.hpp"

namespace bioeth::client {

/// How an open version differs from the one that answers.
struct Update {
    Dataset before;
    Dataset next;
    /// Hospitals whose table is the same, is another, or is the first of theirs.
    std::vector<chain::Address> carried = {};
    std::vector<chain::Address> replaced = {};
    std::vector<chain::Address> joined = {};
    /// Those with a table before and none now, by whether they are still on the roster.
    std::vector<chain::Address> missing = {};
    std::vector<chain::Address> gone = {};

    [[nodiscard]] static Update of(const Session& session, const Dataset& next);

    /// A line for each kind of change.
    [[nodiscard]] std::string describe(const Home& home) const;
    /// Errc::refused if any upload is missing.
    void require_nobody_lost(const Home& home) const;
};

}  // namespace bioeth::client
