#pragma once

#include <atomic>
#include <mutex>
#include <thread>

#include "fhe/keys/threshold.hpp"
#include "kms/change_folder.hpp"

namespace bioeth::kms {

/// A party's place in one epoch.
struct Seat {
    unsigned party;
    fhe::KeyShare share;
    chain::SigningKey key;
};

/// Holds a party's shares. Its `share_file` has that of the newest final epoch, and later ones lie with their plans.
/// Nothing is wiped until the finalized chain has no more use for it. Safe to share among threads.
class ShareKeeper {
public:
    /// `current` is the newest epoch. Errc::bad_input if the file is not this account's share of this network, or if
    /// the account has no share and is not about to get one. It refers to all but `share_file`.
    ShareKeeper(const protocol::Deployment& deployment, const chain::SigningKey& account, const ChangeFolder& changes,
                fs::path share_file, const protocol::Epoch& current);

    /// Null if it has none.
    [[nodiscard]] std::shared_ptr<const Seat> seat_in(const protocol::Epoch& epoch);
    /// A plan has one share. Errc::bad_input if it has one already.
    void keep(const Digest& plan, const Secret& share);
    /// What has kept it from wiping a share, if anything.
    [[nodiscard]] std::optional<std::string> trouble() const;

private:
    /// Nothing for a share that no epoch lists.
    [[nodiscard]] std::optional<protocol::Epoch> epoch_listing(const Digest& share,
                                                               const protocol::Epoch& newest) const;
    void check_share_file(const protocol::Epoch& current);
    void run(const std::stop_token& stop);
    /// Gives whether a share is still waiting for the chain.
    bool settle();
    void settle_plan(const committee::Plan& plan, const protocol::PlanRecord& record,
                     const protocol::Epoch& final_epoch, const chain::BlockHeader& final_block);
    /// With the share of a final epoch, or with nothing.
    void replace_share_file(const Secret* share, std::uint64_t epoch);

    const protocol::Deployment& deployment_;
    const chain::SigningKey& account_;
    const ChangeFolder& changes_;
    const fs::path share_file_;

    mutable std::mutex mutex_;
    /// Of the share in `share_file_`. The epoch is 0 while there is none.
    Digest filed_digest_;
    std::uint64_t filed_epoch_ = 0;
    /// Of the epoch that was last asked for, by its plan.
    std::pair<Digest, std::shared_ptr<const Seat>> seat_;
    std::optional<std::string> trouble_;
    std::atomic<bool> is_waiting_ = true;
    std::jthread thread_;
};

}  // namespace bioeth::kms
