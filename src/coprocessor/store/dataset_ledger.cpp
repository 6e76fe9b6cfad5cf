#include "coprocessor/store/dataset_ledger.hpp"

#include "coprocessor/store/file_store.hpp"
#include "core/clock.hpp"
#include "core/progress.hpp"
#include "core/reason.hpp"

namespace bioeth::coprocessor {
namespace {

using protocol::DatasetId;

const std::string kSelectRecords = "SELECT id, revision, active, due, is_guest, drop_time, is_dropped FROM datasets ";
/// A dataset is no guest until it is known to be one, so that a doubt never fills the guests' store.
const std::string kInsertRecord = "INSERT INTO datasets VALUES ($1, 0, $2, 0, 0, 0, 0) ON CONFLICT ";
/// A file that several datasets name is stored once.
const std::string kUsedByGuests =
    "SELECT CAST(COALESCE(SUM(bytes), 0) AS BIGINT) FROM (SELECT DISTINCT item, bytes FROM charges"
    " WHERE dataset IN (SELECT id FROM datasets WHERE is_guest = 1)) AS items";

DatasetRecord record_in(const Row& row) {
    const auto number = [&](std::size_t column) { return from_big_endian(row[column]); };
    return {DatasetId::from(row[0]), number(1), number(2), number(3), number(4) != 0, number(5), number(6) != 0};
}

}  // namespace

void DatasetLedger::touch(Connection& sql, const DatasetId& dataset) {
    sql.run(kInsertRecord + "(id) DO UPDATE SET revision = datasets.revision + 1, active = $2, due = 0",
            {dataset, unix_time()});
}

void DatasetLedger::review_all(const std::vector<DatasetId>& datasets) {
    database_.transaction([&](Connection& sql) {
        for (const auto& dataset : datasets) sql.run(kInsertRecord + "DO NOTHING", {dataset, unix_time()});
        sql.run("UPDATE datasets SET due = 0, revision = revision + 1");
    });
}

void DatasetLedger::review_soon(const DatasetId& dataset) {
    database_.run("UPDATE datasets SET due = 0, revision = revision + 1 WHERE id = $1", {dataset});
}

std::vector<DatasetRecord> DatasetLedger::due(std::uint64_t now) {
    std::vector<DatasetRecord> records;
    for (const auto& row : database_.run(kSelectRecords + "WHERE due <= $1 ORDER BY is_guest, due LIMIT 200", {now}))
        records.push_back(record_in(row));
    return records;
}

DatasetRecord DatasetLedger::record_of(const DatasetId& dataset) {
    const auto rows = database_.run(kSelectRecords + "WHERE id = $1", {dataset});
    return rows.empty() ? DatasetRecord{dataset} : record_in(rows[0]);
}

bool DatasetLedger::update(const DatasetRecord& record) {
    return !database_
                .run(
                    "UPDATE datasets SET due = $3, is_guest = $4, drop_time = $5, is_dropped = $6"
                    " WHERE id = $1 AND revision = $2 RETURNING id",
                    {record.id, record.revision, record.due, record.is_guest, record.drop_time, record.is_dropped})
                .empty();
}

std::uint64_t DatasetLedger::count() {
    return number_in(database_.run("SELECT COUNT(*) FROM datasets"));
}

void DatasetLedger::note_former_coordinator(Connection& sql, const DatasetId& dataset, const chain::Address& account) {
    sql.run("INSERT INTO former_coordinators VALUES ($1, $2) ON CONFLICT DO NOTHING", {dataset, account});
}

bool DatasetLedger::was_coordinated_by(const DatasetId& dataset, const std::set<chain::Address>& accounts) {
    return std::ranges::any_of(accounts, [&](const chain::Address& account) {
        return !database_
                    .run("SELECT account FROM former_coordinators WHERE dataset = $1 AND account = $2",
                         {dataset, account})
                    .empty();
    });
}

void DatasetLedger::require_room(std::uint64_t used, std::uint64_t bytes) const {
    if (used > guest_bytes_) fail(Reason::guest_store_full, describe_size(bytes), describe_size(guest_bytes_));
}

void DatasetLedger::reserve(const DatasetId& dataset, const Standing& standing, const Digest& item,
                            std::uint64_t bytes) {
    if (has_item(dataset, item)) return;
    database_.transaction([&](Connection& sql) { reserve(sql, dataset, standing, item, bytes); });
}

void DatasetLedger::reserve(Connection& sql, const DatasetId& dataset, const Standing& standing, const Digest& item,
                            std::uint64_t bytes) const {
    touch(sql, dataset);
    sql.run("UPDATE datasets SET is_guest = $2 WHERE id = $1", {dataset, standing.is_guest});
    note_item(sql, dataset, item, bytes);
    if (standing.is_guest) require_room(number_in(sql.run(kUsedByGuests)), bytes);
}

void DatasetLedger::check_room(const Standing& standing, std::uint64_t bytes) {
    if (standing.is_guest) require_room(used_by_guests() + bytes, bytes);
}

void DatasetLedger::note_item(Connection& sql, const DatasetId& dataset, const Digest& item, std::uint64_t bytes) {
    sql.run("INSERT INTO charges VALUES ($1, $2, $3) ON CONFLICT (dataset, item) DO UPDATE SET bytes = $3",
            {dataset, item, bytes});
}

void DatasetLedger::release(Connection& sql, const Digest& item) {
    sql.run("DELETE FROM charges WHERE item = $1", {item});
}

bool DatasetLedger::has_item(const DatasetId& dataset, const Digest& item) {
    return !database_.run("SELECT bytes FROM charges WHERE dataset = $1 AND item = $2", {dataset, item}).empty();
}

void DatasetLedger::drop_all(const DatasetId& dataset) {
    database_.transaction([&](Connection& sql) {
        for (const auto& row : sql.run("DELETE FROM charges WHERE dataset = $1 RETURNING item", {dataset})) {
            if (sql.run("SELECT bytes FROM charges WHERE item = $1 LIMIT 1", {row[0]}).empty())
                FileStore::drop(sql, Digest::from(row[0]));
        }
    });
}

std::uint64_t DatasetLedger::used_by_guests() {
    return number_in(database_.run(kUsedByGuests));
}

}  // namespace bioeth::coprocessor
