#pragma once

#include <atomic>

#include "coprocessor/event_recorder.hpp"
#include "coprocessor/operation.hpp"

namespace bioeth::coprocessor {

/// A contract has allowed an account to decrypt a handle.
struct Release {
    chain::Address contract;
    /// Zero for a contract that is no beacon.
    protocol::DatasetId dataset;
    std::uint64_t block;
};

/// Keeps the database in step with the chain, through reorganisations. Safe to share among threads, and among workers
/// on one database.
class Follower {
public:
    Follower(const protocol::Deployment& deployment, Database& database, std::set<chain::Address> served)
        : deployment_{deployment}, database_{database}, recorder_{deployment, std::move(served)} {}

    /// Reads up to the newest confirmed block, which it returns. Releases in blocks that have left the chain are
    /// forgotten. Operations stay: a handle is a hash of its operation, so it means the same on every fork.
    std::uint64_t catch_up();

    /// Nothing unless a contract that was served at the time has released the handle.
    [[nodiscard]] std::optional<Release> release_of(const protocol::Handle& handle);
    [[nodiscard]] std::optional<Operation> operation(const protocol::Handle& handle);

private:
    struct Checkpoint {
        std::uint64_t block;
        Digest hash;

        bool operator==(const Checkpoint&) const = default;
    };

    [[nodiscard]] bool is_on_chain(const Checkpoint& checkpoint) const;
    void rewind(const Checkpoint& orphan);
    void advance(const std::optional<Checkpoint>& from, std::uint64_t to);
    [[nodiscard]] std::uint64_t read_to_confirmed();
    [[nodiscard]] static std::optional<Checkpoint> newest(const Rows& checkpoints);

    const protocol::Deployment& deployment_;
    Database& database_;
    EventRecorder recorder_;
    std::mutex mutex_;
    /// The readings that have begun, the last that has ended well, and the block that it reached.
    std::atomic<std::uint64_t> begun_ = 0;
    std::uint64_t ended_ = 0;
    std::uint64_t reached_ = 0;
};

}  // namespace bioeth::coprocessor
