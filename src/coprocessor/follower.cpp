#include "coprocessor/follower.hpp"

#include "coprocessor/ciphertext_store.hpp"

namespace bioeth::coprocessor {
namespace {

using protocol::Handle;

constexpr std::uint64_t kBlocksPerStep = 5000;
/// After a reorganisation deeper than all of these, the chain is read again from the start.
constexpr std::uint64_t kCheckpointsKept = 256;
const std::string kNewestCheckpoint = "SELECT block, hash FROM checkpoints ORDER BY block DESC LIMIT 1";

}  // namespace

std::optional<Follower::Checkpoint> Follower::newest(const Rows& checkpoints) {
    if (checkpoints.empty()) return std::nullopt;
    return Checkpoint{from_big_endian(checkpoints[0][0]), Digest::from(checkpoints[0][1])};
}

bool Follower::is_on_chain(const Checkpoint& checkpoint) const {
    const auto block = deployment_.rpc.block(checkpoint.block);
    return block && block->hash == checkpoint.hash;
}

std::uint64_t Follower::catch_up() {
    // A reading that began after this call did serves it too, so a crowd of callers costs the node little.
    const std::uint64_t too_early = begun_;
    const std::lock_guard lock{mutex_};
    if (ended_ > too_early) return reached_;
    const auto reading = ++begun_;
    reached_ = read_to_confirmed();
    ended_ = reading;
    return reached_;
}

std::uint64_t Follower::read_to_confirmed() {
    auto goal = deployment_.confirmed_block();
    while (true) {
        const auto last = newest(database_.run(kNewestCheckpoint));
        const auto next = last ? last->block + 1 : deployment_.network.first_block;
        if (last && !is_on_chain(*last)) {
            rewind(*last);
        } else if (next > goal) {
            return goal;
        } else {
            advance(last, std::min(goal, next + kBlocksPerStep));
        }
        // The chain may have grown shorter meanwhile.
        goal = std::min(goal, deployment_.confirmed_block());
    }
}

void Follower::rewind(const Checkpoint& orphan) {
    database_.transaction([&](Connection& sql) {
        sql.run("DELETE FROM checkpoints WHERE block >= $1", {orphan.block});
        for (const std::string table : {"releases", "used_inputs"})
            sql.run("DELETE FROM " + table + " WHERE block > (SELECT COALESCE(MAX(block), 0) FROM checkpoints)");
    });
}

void Follower::advance(const std::optional<Checkpoint>& from, std::uint64_t to) {
    const auto& network = deployment_.network;
    const auto end = deployment_.rpc.block(to);
    if (!end) fail(Errc::unreachable, "the node has no block {}, though it named it as confirmed", to);
    const Checkpoint reached{to, end->hash};
    const auto events = recorder_.read(from ? from->block + 1 : network.first_block, to);
    // Logs that were read across a reorganisation could come from both forks.
    if (!is_on_chain(reached) || (from && !is_on_chain(*from))) return;
    database_.transaction([&](Connection& sql) {
        const bool another_worker_moved = newest(sql.run(kNewestCheckpoint)) != from;
        if (another_worker_moved) return;
        recorder_.record(sql, events);
        sql.run("INSERT INTO checkpoints VALUES ($1, $2)", {to, reached.hash});
        sql.run(
            "DELETE FROM checkpoints WHERE block NOT IN (SELECT block FROM checkpoints ORDER BY block DESC LIMIT $1)",
            {kCheckpointsKept});
    });
}

std::optional<Release> Follower::release_of(const Handle& handle) {
    const auto find = [&] {
        return database_.run("SELECT block, contract, dataset FROM releases WHERE handle = $1", {handle});
    };
    auto rows = find();
    if (!rows.empty() && rows[0][1].empty()) {
        // Version 1 of the database took any contract's release, and did not note whose it was.
        const auto events = recorder_.read(number_in(rows), number_in(rows));
        database_.transaction([&](Connection& sql) {
            for (const auto& event : events) EventRecorder::record_release(sql, event);
        });
        rows = find();
    }
    if (rows.empty() || rows[0][1].empty()) return std::nullopt;
    return Release{chain::Address::from(rows[0][1]), protocol::DatasetId::from(rows[0][2]), number_in(rows)};
}

std::optional<Operation> Follower::operation(const Handle& handle) {
    auto rows = database_.run("SELECT digest, data FROM operations WHERE result = $1", {handle});
    if (rows.empty()) return std::nullopt;
    return Operation::decode(checked_data(rows[0], "an operation"));
}

}  // namespace bioeth::coprocessor
