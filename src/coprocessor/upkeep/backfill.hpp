#pragma once

#include <thread>

#include "coprocessor/follow/follower.hpp"
#include "coprocessor/upkeep/repair.hpp"

namespace bioeth::coprocessor {

/// Has a newcomer fetch the encrypted questions of past queries. Otherwise each is fetched only when its query is
/// resumed, and by then all who had it may have left. It refers to its arguments.
class Backfill {
public:
    Backfill(InputStore& inputs, Follower& follower, Repair& repair)
        : inputs_{inputs}, follower_{follower}, repair_{repair}, thread_{std::bind_front(&Backfill::run, this)} {}

private:
    void run(const std::stop_token& stop) const;
    void fetch_lacking(const std::stop_token& stop) const;

    InputStore& inputs_;
    Follower& follower_;
    Repair& repair_;
    std::jthread thread_;
};

}  // namespace bioeth::coprocessor
