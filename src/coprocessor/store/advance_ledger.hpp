#pragma once

#include "coprocessor/store/database.hpp"
#include "protocol/handle.hpp"

namespace bioeth::coprocessor {

/// Questions that an account has handed in and not yet paid for.
struct Advance {
    chain::Address account;
    protocol::DatasetId dataset;
    std::vector<protocol::Handle> questions;
    /// The tables that each is looked up in.
    std::uint64_t cost;
    /// The queries that the account may still pay for on this dataset.
    std::uint64_t quota;
};

/// Bounds the work that is done for an account before it has paid. Safe to share among threads and workers.
class AdvanceLedger {
public:
    /// Of an account's unpaid questions. The last one may pass it.
    static constexpr std::uint64_t kMostCost = 128;
    /// A question that is never paid for counts for so long.
    static constexpr std::uint64_t kSeconds = 3600;

    explicit AdvanceLedger(Database& database) : database_{database} {}

    /// Books the first so many of the questions, and gives their number. `now` is in seconds since 1970.
    [[nodiscard]] std::size_t grant(const Advance& advance, std::uint64_t now);
    void expire(std::uint64_t now);

private:
    Database& database_;
};

}  // namespace bioeth::coprocessor
