#pragma once

#include "coprocessor/store/database.hpp"
#include "coprocessor/store/policy.hpp"
#include "core/hash.hpp"
#include "protocol/handle.hpp"

namespace bioeth::coprocessor {

/// What a coprocessor has noted about a dataset. Times are in seconds since 1970, on its own clock.
struct DatasetRecord {
    static constexpr std::uint64_t kNever = INT64_MAX;

    protocol::DatasetId id;
    /// Rises with everything that happens to the dataset.
    std::uint64_t revision = 0;
    /// When something last did.
    std::uint64_t active = 0;
    /// When to look at it next.
    std::uint64_t due = 0;
    bool is_guest = false;
    /// As in protocol::Holdings.
    std::uint64_t drop_time = 0;
    bool is_dropped = false;
};

/// The datasets that a coprocessor knows, and the space that each takes. An item is a file, an upload, a list of inputs
/// or a sum. Safe to share among threads and workers.
class DatasetLedger {
public:
    DatasetLedger(Database& database, std::uint64_t guest_bytes) : database_{database}, guest_bytes_{guest_bytes} {}

    /// Notes that something has happened to the dataset, which makes it due.
    static void touch(Connection& sql, const protocol::DatasetId& dataset);
    /// Makes these due, and all that are known already.
    void review_all(const std::vector<protocol::DatasetId>& datasets);
    void review_soon(const protocol::DatasetId& dataset);
    /// Some of those that are due, with guests last.
    [[nodiscard]] std::vector<DatasetRecord> due(std::uint64_t now);
    /// A blank one for a dataset that is not known.
    [[nodiscard]] DatasetRecord record_of(const protocol::DatasetId& dataset);
    /// Does nothing, and gives false, if something has happened since the record was read.
    bool update(const DatasetRecord& record);
    [[nodiscard]] std::uint64_t count();

    static void note_former_coordinator(Connection& sql, const protocol::DatasetId& dataset,
                                        const chain::Address& account);
    /// Whether one of these has handed the dataset on.
    [[nodiscard]] bool was_coordinated_by(const protocol::DatasetId& dataset, const std::set<chain::Address>& accounts);

    /// Books space before it is used. Reason::guest_store_full when a guest's item does not fit.
    void reserve(const protocol::DatasetId& dataset, const Standing& standing, const Digest& item, std::uint64_t bytes);
    void reserve(Connection& sql, const protocol::DatasetId& dataset, const Standing& standing, const Digest& item,
                 std::uint64_t bytes) const;
    /// Fails as reserve() would for a new item, and books nothing.
    void check_room(const Standing& standing, std::uint64_t bytes);
    /// Books what is there already, whether it fits or not.
    static void note_item(Connection& sql, const protocol::DatasetId& dataset, const Digest& item, std::uint64_t bytes);
    static void release(Connection& sql, const Digest& item);
    [[nodiscard]] bool has_item(const protocol::DatasetId& dataset, const Digest& item);
    /// Lets go of all of the dataset's items, and drops its files unless another dataset has them too.
    void drop_all(const protocol::DatasetId& dataset);
    [[nodiscard]] std::uint64_t used_by_guests();

private:
    void require_room(std::uint64_t used, std::uint64_t bytes) const;

    Database& database_;
    std::uint64_t guest_bytes_;
};

}  // namespace bioeth::coprocessor
