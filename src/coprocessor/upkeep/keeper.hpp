#pragma once

#include <thread>

#include "coprocessor/follow/follower.hpp"
#include "coprocessor/upkeep/repair.hpp"

namespace bioeth::coprocessor {

/// Looks after each dataset, from its own construction to its destruction: it has what is lacking fetched and what is
/// finalized summed, erases what is withdrawn or replaced, and drops what is retired or abandoned, after notice.
class Keeper {
public:
    Keeper(const ChainView& view, Stores& stores, Follower& follower, Uploads& uploads, const Repair& repair);

    /// Also starts to fetch what is lacking. Refuses a client that would misread the answers, since this is what
    /// it asks before it pays. Safe to call from any thread.
    [[nodiscard]] protocol::Holdings report(const protocol::HoldingsRequest& request, bool reads_ranges) const;
    [[nodiscard]] protocol::Erasures report_erasures(const protocol::HoldingsRequest& request) const;

private:
    void run(const std::stop_token& stop) const;
    void learn_all_datasets(std::uint64_t block) const;
    void expire(const chain::BlockHeader& block) const;
    /// Whether lying idle can make it abandoned.
    [[nodiscard]] bool may_lapse(const DatasetState& dataset) const;
    void review(DatasetRecord record, const chain::BlockHeader& block) const;
    [[nodiscard]] DatasetState state_at(const protocol::DatasetId& dataset, std::uint64_t block) const;
    /// Queues the job that the dataset needs next. False when it needs none.
    [[nodiscard]] bool mend(const DatasetState& dataset, std::uint64_t block) const;
    void wind_up(DatasetRecord record, const DatasetState& dataset, const chain::BlockHeader& block) const;
    /// False if something has to wait.
    [[nodiscard]] bool drop(const DatasetState& dataset, std::uint64_t block) const;
    /// False when there is no peer to fetch from.
    bool order_repair(const DatasetState& dataset) const;

    const ChainView& view_;
    Stores& stores_;
    Follower& follower_;
    Uploads& uploads_;
    const Repair& repair_;
    std::jthread thread_;
};

}  // namespace bioeth::coprocessor
