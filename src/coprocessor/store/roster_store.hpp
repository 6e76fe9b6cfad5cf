#pragma once

#include "coprocessor/store/database.hpp"
#include "protocol/seen_roster.hpp"

namespace bioeth::coprocessor {

/// The rosters that hospitals saw, each under the `name` that the chain records of its upload. Safe to share among
/// threads and workers.
class RosterStore {
public:
    explicit RosterStore(Database& database) : database_{database} {}

    static void put(Connection& sql, const Digest& name, const protocol::SeenRoster& seen);
    /// Refuses one roster too many from its contributor.
    static void check_room(Connection& sql, const protocol::TableOwner& owner);
    [[nodiscard]] std::optional<protocol::SeenRoster> find(const Digest& name);
    /// Nothing for another upload's roster, whose name anyone could give to a scan tier's contract.
    [[nodiscard]] std::optional<protocol::SeenRoster> find(const Digest& name, const protocol::TableOwner& owner);
    void drop(const protocol::DatasetId& dataset);

private:
    Database& database_;
};

}  // namespace bioeth::coprocessor
