#pragma once

#include <chrono>
#include <set>

#include "chain/types.hpp"

namespace bioeth::coprocessor {

/// How a coprocessor treats one dataset.
struct Standing {
    /// It has only the store that guests share.
    bool is_guest = false;
    /// Its work gets only the time that others leave.
    bool comes_last = false;
};

/// Whom an operator serves, and with how much. Anyone can create a dataset, so being one entitles to little.
struct Policy {
    /// Datasets of all other coordinators are guests.
    std::set<chain::Address> coordinators = {};
    /// Besides the network's beacons.
    std::set<chain::Address> contracts = {};
    std::uint64_t guest_bytes = 10'000'000'000;
    /// The memory that one result may take.
    std::uint64_t plan_bytes = 4'000'000'000;
    /// How long nothing must happen to a dataset before it counts as abandoned.
    std::chrono::seconds abandoned_after = std::chrono::days{90};
    /// From the notice that a retired or abandoned dataset will be dropped, until it is.
    std::chrono::seconds drop_after = std::chrono::days{30};

    [[nodiscard]] Standing standing_of(const chain::Address& coordinator) const {
        const bool is_guest = !coordinators.contains(coordinator);
        // With nobody named, there is nobody to make way for.
        return {is_guest, is_guest && !coordinators.empty()};
    }
};

}  // namespace bioeth::coprocessor
