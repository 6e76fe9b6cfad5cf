#pragma once

#include <set>

#include "coprocessor/store/database.hpp"
#include "protocol/deployment.hpp"

namespace bioeth::coprocessor {

/// Reads the events that concern a coprocessor, and turns them into rows: the operations, inputs and releases of the
/// contracts that it serves, and which datasets have changed.
class EventRecorder {
public:
    EventRecorder(const protocol::Deployment& deployment, std::set<chain::Address> served)
        : deployment_{deployment}, served_{std::move(served)} {}

    /// A block with an event that matters has a log that one of these matches. They let far fewer blocks through a
    /// crowded bloom than filters for all those events would.
    [[nodiscard]] std::vector<chain::LogFilter> signs() const;
    /// In the chain's order, and none left out.
    [[nodiscard]] std::vector<chain::Event> read(std::span<const chain::BlockHeader> blocks) const;
    /// `events` are of whole blocks.
    void record(Connection& sql, const std::vector<chain::Event>& events) const;
    static void record_release(Connection& sql, const chain::Event& event);

private:
    const protocol::Deployment& deployment_;
    std::set<chain::Address> served_;
};

}  // namespace bioeth::coprocessor
