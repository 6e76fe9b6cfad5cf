#include "coprocessor/follow/follower.hpp"

#include "chain/block_logs.hpp"
#include "coprocessor/store/ciphertext_store.hpp"
#include "core/progress.hpp"
#include "core/reason.hpp"

namespace bioeth::coprocessor {
namespace {

using protocol::Handle;

/// A reader waits this long for another, and reads this long itself, so that a request is answered in time.
constexpr std::chrono::seconds kLongestReading{4};
/// Of a page's blocks, so many of the last get a checkpoint. They tell a node that lags from a fork that is shorter.
constexpr std::size_t kCheckpointsPerPage = 32;
/// After a reorganisation deeper than all of these, the chain is read again from the start.
constexpr std::uint64_t kCheckpointsKept = 1024;
constexpr std::uint64_t kAnyBlock = INT64_MAX;
const std::string kNewestCheckpoint =
    "SELECT block, hash FROM checkpoints WHERE block <= $1 ORDER BY block DESC LIMIT 1";

}  // namespace

std::optional<Follower::Checkpoint> Follower::newest(const Rows& checkpoints) {
    if (checkpoints.empty()) return std::nullopt;
    return Checkpoint{from_big_endian(checkpoints[0][0]), Digest::from(checkpoints[0][1])};
}

std::optional<Follower::Checkpoint> Follower::checkpoint_up_to(std::uint64_t block) {
    return newest(database_.run(kNewestCheckpoint, {block}));
}

bool Follower::is_on_chain(const Checkpoint& checkpoint) const {
    // A node that lacks the block is behind, and is waited for. Only another hash shows a fork.
    return deployment_.rpc.recent_block(checkpoint.block).hash == checkpoint.hash;
}

Reading Follower::read_on() {
    // A reading that began after this call did serves it too, so a crowd of callers costs the node little.
    const std::uint64_t too_early = begun_;
    if (const std::unique_lock lock{mutex_, std::chrono::system_clock::now() + kLongestReading}) {
        if (ended_ > too_early) return {reached_, true};
        const auto reading = ++begun_;
        auto goal = deployment_.confirmed_block();
        for (const Stopwatch stopwatch; std::chrono::duration<double>{stopwatch.seconds()} < kLongestReading;) {
            if (const auto reached = step_towards(goal)) {
                reached_ = *reached;
                ended_ = reading;
                return {reached_, true};
            }
            // The chain may have grown shorter meanwhile.
            goal = std::min(goal, deployment_.confirmed_block());
        }
    }
    return {last_block(), false};
}

std::uint64_t Follower::last_block() {
    return checkpoint_up_to(kAnyBlock).value_or(Checkpoint{}).block;
}

std::uint64_t Follower::catch_up() {
    const auto [block, is_caught_up] = read_on();
    if (is_caught_up) return block;
    throw Error{Errc::unreachable, fmt::format("it has read the chain only as far as block {}", block), Reason::behind};
}

std::optional<std::uint64_t> Follower::step_towards(std::uint64_t goal) {
    const auto last = checkpoint_up_to(kAnyBlock);
    const auto next = last ? last->block + 1 : deployment_.network.first_block;
    if (next <= goal) {
        const auto page = chain::linked_blocks(deployment_.rpc, next, std::min(goal, next + chain::kBlocksPerPage - 1));
        if (last && page.front().parent != last->hash) {
            rewind(*last);
        } else {
            advance(last, page);
        }
        return std::nullopt;
    }
    if (!last) return goal;
    // The node has nothing new, or less than was read already. What lies past its head is kept.
    const auto common = checkpoint_up_to(goal);
    if (!common) fail(Reason::behind);
    if (is_on_chain(*common)) return common->block;
    rewind(*common);
    return std::nullopt;
}

void Follower::rewind(const Checkpoint& orphan) {
    database_.transaction([&](Connection& sql) {
        sql.run("DELETE FROM checkpoints WHERE block >= $1", {orphan.block});
        for (const std::string table : {"releases", "used_inputs", "departures"})
            sql.run("DELETE FROM " + table + " WHERE block > (SELECT COALESCE(MAX(block), 0) FROM checkpoints)");
    });
}

void Follower::advance(const std::optional<Checkpoint>& from, std::span<const chain::BlockHeader> page) {
    const auto events = recorder_.read(page);
    database_.transaction([&](Connection& sql) {
        const bool another_worker_moved = newest(sql.run(kNewestCheckpoint, {kAnyBlock})) != from;
        if (another_worker_moved) return;
        recorder_.record(sql, events);
        for (const auto& block : page.last(std::min(page.size(), kCheckpointsPerPage)))
            sql.run("INSERT INTO checkpoints VALUES ($1, $2)", {block.number, block.hash});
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
        const auto events = recorder_.read(deployment_.rpc.blocks(number_in(rows), number_in(rows)));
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
