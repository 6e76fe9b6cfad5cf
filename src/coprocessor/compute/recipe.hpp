#pragma once

#include <map>

#include "coprocessor/follow/operation.hpp"
#include "coprocessor/store/job_queue.hpp"
#include "protocol/network.hpp"

namespace bioeth::coprocessor {

/// The operations of one query of tables, as its contract will state them. Each handle is a hash of its operation, as
/// on chain. So a recipe that the contract does not follow gives a result that is never released, and not a wrong one.
struct Recipe {
    std::map<protocol::Handle, Operation> operations;
    protocol::Handle result;

    [[nodiscard]] static Recipe of_lookup(const protocol::Handle& answer, Operation lookup) {
        return {{{answer, std::move(lookup)}}, answer};
    }
    /// As Beacon._release, for a result of 32 bits. A floor of 0 adds nothing.
    [[nodiscard]] Recipe with_floor(const protocol::Network& network, std::uint64_t floor) const;

    [[nodiscard]] Bytes encode() const;
    /// Empty for a job that has none.
    [[nodiscard]] static Recipe decode(ByteView stored);
};

/// The jobs that a search is split into, for a recipe of its lookup alone. Each stores its sum as a result that no
/// contract can release.
[[nodiscard]] std::vector<Job> parts_of_search(const Recipe& lookup, std::size_t count, bool comes_last);

}  // namespace bioeth::coprocessor
