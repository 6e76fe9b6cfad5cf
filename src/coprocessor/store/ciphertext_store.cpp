#include "coprocessor/store/ciphertext_store.hpp"

#include "coprocessor/store/dataset_ledger.hpp"
#include "core/clock.hpp"
#include "core/reason.hpp"
#include "fhe/lookup/packed_table.hpp"

namespace bioeth::coprocessor {
namespace {

using protocol::Handle;
using protocol::TableOwner;

constexpr std::uint64_t kDay = 86'400;
/// Of half a megabyte each, for a count of 32 bits.
constexpr std::uint64_t kMostResults = 2000;

const std::string kThisRow = " WHERE dataset = $1 AND contributor = $2 AND place = $3 AND digest = $4";

}  // namespace

bool is_intact(const Row& row) {
    return std::ranges::equal(sha256(row[1]).bytes, row[0]);
}

Bytes joined(std::span<const Digest> digests) {
    Bytes bytes;
    for (const auto& digest : digests) append(bytes, digest);
    return bytes;
}

void check_may_seal(Connection& sql, const SignedTable& table) {
    const auto others = sql.run("SELECT id FROM sealed_tables WHERE dataset = $1 AND contributor = $2 AND id <> $3",
                                {table.owner.dataset, table.owner.contributor, table.digest});
    if (others.size() >= kMostUploadsPerContributor) fail(Reason::too_many_uploads, kMostUploadsPerContributor);
}

void record_sealed_table(Connection& sql, const SignedTable& table) {
    sql.run("INSERT INTO sealed_tables VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING",
            {table.digest, table.owner.dataset, table.owner.contributor, joined(table.pieces)});
}

void fail_damaged(std::string_view what) {
    fail(Reason::damaged, what);
}

Bytes checked_data(Row& row, std::string_view what) {
    if (!is_intact(row)) fail_damaged(what);
    return std::move(row[1]);
}

void CiphertextStore::put_row(const TableOwner& owner, std::uint64_t place, const fhe::CompactList& list) {
    database_.transaction([&](Connection& sql) {
        sql.run("DELETE FROM table_rows WHERE dataset = $1 AND contributor = $2 AND place = $3 AND sealed = 0",
                {owner.dataset, owner.contributor, place});
        sql.run(
            "INSERT INTO table_rows (dataset, contributor, place, digest, sealed, data) VALUES ($1, $2, $3, $4, 0, $5) "
            "ON CONFLICT DO NOTHING",
            {owner.dataset, owner.contributor, place, sha256(list.bytes()), list.bytes()});
    });
}

bool CiphertextStore::has_row(const TableOwner& owner, std::uint64_t place, const Digest& digest) {
    return !database_.run("SELECT place FROM table_rows" + kThisRow, {owner.dataset, owner.contributor, place, digest})
                .empty();
}

fhe::CompactList CiphertextStore::row(const TableOwner& owner, std::uint64_t place, const Digest& digest) {
    auto rows = database_.run("SELECT digest, data FROM table_rows" + kThisRow,
                              {owner.dataset, owner.contributor, place, digest});
    if (rows.empty()) fail_damaged("a table");
    return fhe::CompactList::parse(checked_data(rows[0], "a table's row"), fhe::kRowCells);
}

void CiphertextStore::seal_table(const TableOwner& owner, const Digest& table, const std::vector<Digest>& rows) {
    database_.transaction([&](Connection& sql) {
        for (std::uint64_t place = 0; place < rows.size(); ++place) {
            if (sql.run("UPDATE table_rows SET sealed = 1" + kThisRow + " RETURNING place",
                        {owner.dataset, owner.contributor, place, rows[place]})
                    .empty()) {
                fail(Reason::row_missing, place);
            }
        }
        check_may_seal(sql, {owner, table, rows});
        record_sealed_table(sql, {owner, table, rows});
    });
}

void CiphertextStore::put_sealed_row(const TableOwner& owner, std::uint64_t place, ByteView data) {
    database_.run(
        "INSERT INTO table_rows (dataset, contributor, place, digest, sealed, data) VALUES ($1, $2, $3, $4, 1, $5)"
        " ON CONFLICT (dataset, contributor, place, digest) DO UPDATE SET sealed = 1, data = $5",
        {owner.dataset, owner.contributor, place, sha256(data), data});
}

bool CiphertextStore::is_sealed(const Digest& table) {
    return !database_.run("SELECT id FROM sealed_tables WHERE id = $1", {table}).empty();
}

void CiphertextStore::unseal(const Digest& table) {
    database_.run("DELETE FROM sealed_tables WHERE id = $1", {table});
}

std::optional<TableOwner> CiphertextStore::owner_of(const Digest& table) {
    const auto found = database_.run("SELECT dataset, contributor FROM sealed_tables WHERE id = $1", {table});
    if (found.empty()) return std::nullopt;
    return TableOwner{{}, protocol::DatasetId::from(found[0][0]), chain::Address::from(found[0][1])};
}

std::uint64_t CiphertextStore::count_tables() {
    return number_in(database_.run("SELECT COUNT(*) FROM sealed_tables"));
}

std::set<std::pair<chain::Address, Digest>> CiphertextStore::tables_in(const protocol::DatasetId& dataset) {
    std::set<std::pair<chain::Address, Digest>> tables;
    // A damaged table is no longer sealed, but most of it is still there.
    for (const auto& row : database_.run(
             "SELECT contributor, id FROM sealed_tables WHERE dataset = $1"
             " UNION SELECT contributor, sealed_as FROM uploads WHERE dataset = $1"
             " UNION SELECT contributor, $2 FROM table_rows AS stored WHERE dataset = $1 AND (sealed = 0 OR NOT EXISTS"
             " (SELECT id FROM sealed_tables WHERE dataset = $1 AND contributor = stored.contributor))",
             {dataset, Bytes{}}))
        tables.emplace(chain::Address::from(row[0]), row[1].size() == sizeof(Digest) ? Digest::from(row[1]) : Digest{});
    return tables;
}

void CiphertextStore::drop_tables(const TableOwner& owner, const Digest& kept) {
    const auto rows = sealed_rows(kept).value_or(std::vector<Digest>{});
    const std::string of_owner = " WHERE dataset = $1 AND contributor = $2";
    database_.transaction([&](Connection& sql) {
        for (const auto& row : sql.run("DELETE FROM sealed_tables" + of_owner + " AND id <> $3 RETURNING id",
                                       {owner.dataset, owner.contributor, kept}))
            DatasetLedger::release(sql, Digest::from(row[0]));
        // Two tables may share a row.
        for (const auto& row :
             sql.run("SELECT place, digest FROM table_rows" + of_owner, {owner.dataset, owner.contributor})) {
            const auto place = from_big_endian(row[0]);
            if (place >= rows.size() || rows[place] != Digest::from(row[1]))
                sql.run("DELETE FROM table_rows" + kThisRow, {owner.dataset, owner.contributor, place, row[1]});
        }
    });
}

std::optional<std::vector<Digest>> CiphertextStore::sealed_rows(const Digest& table) {
    const auto found = database_.run("SELECT row_digests FROM sealed_tables WHERE id = $1", {table});
    if (found.empty()) return std::nullopt;
    std::vector<Digest> digests;
    for (ByteView rest = found[0][0]; rest.size() >= sizeof(Digest); rest = rest.subspan(sizeof(Digest))) {
        digests.push_back(Digest::from(rest.first(sizeof(Digest))));
    }
    return digests;
}

void CiphertextStore::put_result(const Handle& handle, ByteView ciphertext) {
    database_.transaction([&](Connection& sql) {
        sql.run(
            "DELETE FROM results WHERE expires <="
            " (SELECT expires FROM results ORDER BY expires DESC LIMIT 1 OFFSET $1)",
            {kMostResults - 1});
        sql.run("INSERT INTO results VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING",
                {handle, unix_time() + kDay, sha256(ciphertext), ciphertext});
    });
}

std::optional<Bytes> CiphertextStore::result(const Handle& handle) {
    auto rows = database_.run("SELECT digest, data FROM results WHERE handle = $1", {handle});
    if (rows.empty()) return std::nullopt;
    if (is_intact(rows[0])) return std::move(rows[0][1]);
    drop_result(handle);
    return std::nullopt;
}

void CiphertextStore::drop_result(const Handle& handle) {
    database_.run("DELETE FROM results WHERE handle = $1", {handle});
}

void CiphertextStore::expire(std::uint64_t now) {
    database_.run("DELETE FROM results WHERE expires <= $1", {now});
}

}  // namespace bioeth::coprocessor
