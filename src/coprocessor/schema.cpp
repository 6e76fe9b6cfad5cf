#include "coprocessor/schema.hpp"

namespace bioeth::coprocessor {
namespace {

constexpr std::uint64_t kVersion = 1;

// Every `digest` is the SHA-256 of the `data` beside it, and is checked at each read.
constexpr std::array kTables{
    "CREATE TABLE files (digest BYTEA PRIMARY KEY, data BYTEA NOT NULL)",
    // `expires` is 0 once the chain has used one of the list's values.
    "CREATE TABLE input_lists (id BYTEA PRIMARY KEY, digest BYTEA NOT NULL, data BYTEA NOT NULL, expires BIGINT NOT "
    "NULL)",
    "CREATE INDEX input_lists_by_expiry ON input_lists (expires)",
    "CREATE TABLE inputs (handle BYTEA PRIMARY KEY, list BYTEA NOT NULL, first_digit BIGINT NOT NULL)",
    "CREATE INDEX inputs_by_list ON inputs (list)",
    // `sealed` is 1 once the row is part of an attested table.
    "CREATE TABLE table_rows (dataset BYTEA NOT NULL, contributor BYTEA NOT NULL, place BIGINT NOT NULL,"
    " digest BYTEA NOT NULL, sealed BIGINT NOT NULL, data BYTEA NOT NULL, PRIMARY KEY (dataset, contributor, place, "
    "digest))",
    "CREATE TABLE sealed_tables (id BYTEA PRIMARY KEY, dataset BYTEA NOT NULL, contributor BYTEA NOT NULL, row_digests "
    "BYTEA NOT NULL)",
    "CREATE INDEX sealed_tables_by_owner ON sealed_tables (dataset, contributor)",
    "CREATE TABLE operations (result BYTEA PRIMARY KEY, digest BYTEA NOT NULL, data BYTEA NOT NULL)",
    "CREATE TABLE releases (handle BYTEA PRIMARY KEY, block BIGINT NOT NULL)",
    "CREATE TABLE checkpoints (block BIGINT PRIMARY KEY, hash BYTEA NOT NULL)",
    "CREATE TABLE jobs (handle BYTEA PRIMARY KEY, created BIGINT NOT NULL, lease BIGINT NOT NULL, worker BYTEA NOT "
    "NULL,"
    " steps_done BIGINT NOT NULL, steps BIGINT NOT NULL, failure_code BIGINT NOT NULL, failure BYTEA NOT NULL)",
    "CREATE TABLE results (handle BYTEA PRIMARY KEY, expires BIGINT NOT NULL, digest BYTEA NOT NULL, data BYTEA NOT "
    "NULL)",
};

}  // namespace

void prepare_schema(Database& database, ByteView network_identity) {
    database.transaction([&](Connection& sql) {
        sql.run("CREATE TABLE IF NOT EXISTS bioeth_store (version BIGINT NOT NULL, network BYTEA NOT NULL)");
        const auto found = sql.run("SELECT version, network FROM bioeth_store");
        if (found.empty()) {
            for (const auto* table : kTables) sql.run(table);
            sql.run("INSERT INTO bioeth_store VALUES ($1, $2)", {kVersion, network_identity});
        } else if (from_big_endian(found[0][0]) != kVersion) {
            fail(Errc::bad_input, "the database has format {}, which is newer than this program; upgrade bioeth",
                 from_big_endian(found[0][0]));
        } else if (!std::ranges::equal(found[0][1], network_identity)) {
            fail(Errc::bad_input, "the database belongs to another network");
        }
    });
}

}  // namespace bioeth::coprocessor
