#pragma once

#include <atomic>

#include "coprocessor/follow/event_recorder.hpp"
#include "coprocessor/follow/operation.hpp"

namespace bioeth::coprocessor {

/// A contract has allowed an account to decrypt a handle.
struct Release {
    chain::Address contract;
    /// Zero for a contract that is no beacon.
    protocol::DatasetId dataset;
    std::uint64_t block;
};

struct Reading {
    /// Every event up to here is recorded.
    std::uint64_t block;
    /// False if there were more blocks than time.
    bool is_caught_up;
};

/// Keeps the database in step with the chain, through reorganisations. Safe to share among threads, and among workers
/// on one database.
class Follower {
public:
    Follower(const protocol::Deployment& deployment, Database& database, std::set<chain::Address> served)
        : deployment_{deployment}, database_{database}, recorder_{deployment, std::move(served)} {}

    /// Reads towards the newest confirmed block, for a few seconds at most. Releases in blocks that have left the chain
    /// are forgotten. Operations stay: a handle is a hash of its operation, so it means the same on every fork.
    Reading read_on();
    /// The block that read_on() reaches. Reason::behind if there is more to read.
    std::uint64_t catch_up();
    /// As far as it has read, without reading on.
    [[nodiscard]] std::uint64_t last_block();

    /// Nothing unless a contract that was served at the time has released the handle.
    [[nodiscard]] std::optional<Release> release_of(const protocol::Handle& handle);
    [[nodiscard]] std::optional<Operation> operation(const protocol::Handle& handle);

private:
    struct Checkpoint {
        std::uint64_t block;
        Digest hash;

        bool operator==(const Checkpoint&) const = default;
    };

    [[nodiscard]] std::optional<Checkpoint> checkpoint_up_to(std::uint64_t block);
    [[nodiscard]] bool is_on_chain(const Checkpoint& checkpoint) const;
    void rewind(const Checkpoint& orphan);
    void advance(const std::optional<Checkpoint>& from, std::span<const chain::BlockHeader> page);
    /// Reads one page, or steps back from a fork. Gives the block reached once there is nothing more to do.
    [[nodiscard]] std::optional<std::uint64_t> step_towards(std::uint64_t goal);
    [[nodiscard]] static std::optional<Checkpoint> newest(const Rows& checkpoints);

    const protocol::Deployment& deployment_;
    Database& database_;
    EventRecorder recorder_;
    std::timed_mutex mutex_;
    /// The readings that have begun, the last that has ended well, and the block that it reached.
    std::atomic<std::uint64_t> begun_ = 0;
    std::uint64_t ended_ = 0;
    std::uint64_t reached_ = 0;
};

}  // namespace bioeth::coprocessor
