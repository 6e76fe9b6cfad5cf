#pragma once

#include "coprocessor/store/database.hpp"
#include "protocol/holding_messages.hpp"

namespace bioeth::coprocessor {

/// Whose tables have been erased and when, and who has taken an upload back before the lock. Safe to share among
/// threads and workers.
class ErasureLog {
public:
    explicit ErasureLog(Database& database) : database_{database} {}

    /// That the contributor's upload to an open dataset was withdrawn or removed in `block`.
    static void note_departure(Connection& sql, const protocol::DatasetId& dataset, const chain::Address& contributor,
                               std::uint64_t block);
    /// That an upload has begun while the chain was at `block`.
    static void note_upload(Connection& sql, const protocol::DatasetId& dataset, const chain::Address& contributor,
                            std::uint64_t block);
    /// Whether it has departed since it last began an upload. A table that is on its way to the chain must stay.
    [[nodiscard]] bool has_departed(const protocol::TableOwner& owner);

    /// Comes before the deleting, so that a crash cannot leave the rest undone. A zero contributor stands for uploads
    /// that never counted, which nobody is told of.
    void begin(const protocol::DatasetId& dataset, const chain::Address& contributor);
    [[nodiscard]] bool has_entry(const protocol::TableOwner& owner);
    [[nodiscard]] bool has_unfinished(const protocol::DatasetId& dataset);
    /// Gives those that it has finished.
    std::vector<chain::Address> finish(const protocol::DatasetId& dataset, std::uint64_t now);
    [[nodiscard]] std::vector<protocol::Erasure> finished(const protocol::DatasetId& dataset);

private:
    Database& database_;
};

}  // namespace bioeth::coprocessor
