#include "coprocessor/store/roster_store.hpp"

#include "coprocessor/store/ciphertext_store.hpp"
#include "core/reason.hpp"

namespace bioeth::coprocessor {

using protocol::SeenRoster;

void RosterStore::put(Connection& sql, const Digest& name, const SeenRoster& seen) {
    const auto data = seen.encode();
    sql.run("INSERT INTO seen_rosters VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING",
            {name, seen.owner.dataset, seen.owner.contributor, sha256(data), data});
}

void RosterStore::check_room(Connection& sql, const protocol::TableOwner& owner) {
    const auto held = sql.run("SELECT COUNT(*) FROM seen_rosters WHERE dataset = $1 AND contributor = $2",
                              {owner.dataset, owner.contributor});
    if (number_in(held) >= kMostUploadsPerContributor) fail(Reason::too_many_uploads, kMostUploadsPerContributor);
}

std::optional<SeenRoster> RosterStore::find(const Digest& name) {
    auto rows = database_.run("SELECT digest, data FROM seen_rosters WHERE name = $1", {name});
    if (rows.empty()) return std::nullopt;
    if (is_intact(rows[0])) return SeenRoster::decode(rows[0][1]);
    // Its upload then counts as lacking, and it is fetched from a peer.
    database_.run("DELETE FROM seen_rosters WHERE name = $1", {name});
    return std::nullopt;
}

std::optional<SeenRoster> RosterStore::find(const Digest& name, const protocol::TableOwner& owner) {
    auto seen = find(name);
    return seen && seen->owner == owner ? seen : std::nullopt;
}

void RosterStore::drop(const protocol::DatasetId& dataset) {
    database_.run("DELETE FROM seen_rosters WHERE dataset = $1", {dataset});
}

}  // namespace bioeth::coprocessor
