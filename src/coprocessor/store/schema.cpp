#include "coprocessor/store/schema.hpp"

#include "coprocessor/store/file_store.hpp"
#include "core/log.hpp"
#include "protocol/handle.hpp"

namespace bioeth::coprocessor {
namespace {

constexpr std::uint64_t kVersion = 4;

// Every `digest` is the SHA-256 of the `data` beside it, and is checked at each read.
constexpr std::array kFirstTables{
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

// Version 2 adds these, and changes nothing else.
constexpr std::array kSecondTables{
    // `sealed_as` is the table's digest once it is attested, and empty until then.
    "CREATE TABLE uploads (id BYTEA PRIMARY KEY, dataset BYTEA NOT NULL, contributor BYTEA NOT NULL,"
    " started BIGINT NOT NULL, terms BYTEA NOT NULL, cells BIGINT NOT NULL, cell_bits BIGINT NOT NULL,"
    " sealed_as BYTEA NOT NULL)",
    "CREATE INDEX uploads_by_owner ON uploads (dataset, contributor)",
    "CREATE TABLE upload_pieces (upload BYTEA NOT NULL, kind BIGINT NOT NULL, place BIGINT NOT NULL,"
    " digest BYTEA NOT NULL, data BYTEA NOT NULL, PRIMARY KEY (upload, kind, place))",
    // `heads` holds the digests of the very pieces that the proof covered.
    "CREATE TABLE verified_batches (upload BYTEA NOT NULL, batch BIGINT NOT NULL, heads BYTEA NOT NULL,"
    " PRIMARY KEY (upload, batch))",
    "CREATE TABLE sums (name BYTEA PRIMARY KEY, row_count BIGINT NOT NULL)",
    "CREATE TABLE sum_pieces (name BYTEA NOT NULL, place BIGINT NOT NULL, digest BYTEA NOT NULL,"
    " data BYTEA NOT NULL, PRIMARY KEY (name, place))",
};

// Version 3 makes these changes, and cuts `files` into pieces.
constexpr std::array kThirdTables{
    // A file is listed once all of its pieces are there. PostgreSQL cannot back up a value of over 512 MB.
    "CREATE TABLE whole_files (file BYTEA PRIMARY KEY, size BIGINT NOT NULL)",
    "CREATE TABLE file_pieces (file BYTEA NOT NULL, place BIGINT NOT NULL, digest BYTEA NOT NULL, data BYTEA NOT NULL,"
    " PRIMARY KEY (file, place))",
    // What a peer needs to verify a list for itself: its proof, or a SignedPad.
    "CREATE TABLE input_proofs (list BYTEA PRIMARY KEY, data BYTEA NOT NULL)",
    // Lists that anyone could have sent, and that the chain has not used.
    "CREATE TABLE loose_inputs (list BYTEA PRIMARY KEY, arrived BIGINT NOT NULL, peer BYTEA NOT NULL)",
    "CREATE INDEX loose_inputs_by_age ON loose_inputs (arrived)",
    // The handles in `inputs` that came as a QuestionRequest, or as ProvenQuestions.
    "CREATE TABLE questions (handle BYTEA PRIMARY KEY, list BYTEA NOT NULL, difference BYTEA NOT NULL)",
    "CREATE INDEX questions_by_list ON questions (list)",
    // `role` is an InputRole.
    "CREATE TABLE used_inputs (handle BYTEA NOT NULL, dataset BYTEA NOT NULL, sender BYTEA NOT NULL,"
    " block BIGINT NOT NULL, role BIGINT NOT NULL, PRIMARY KEY (handle, dataset))",
    "CREATE INDEX used_inputs_by_role ON used_inputs (dataset, role, sender)",
    // The fields of a DatasetRecord.
    "CREATE TABLE datasets (id BYTEA PRIMARY KEY, revision BIGINT NOT NULL, active BIGINT NOT NULL,"
    " due BIGINT NOT NULL, is_guest BIGINT NOT NULL, drop_time BIGINT NOT NULL, is_dropped BIGINT NOT NULL)",
    "CREATE INDEX datasets_by_due ON datasets (due)",
    "CREATE TABLE charges (dataset BYTEA NOT NULL, item BYTEA NOT NULL, bytes BIGINT NOT NULL,"
    " PRIMARY KEY (dataset, item))",
    "CREATE INDEX charges_by_item ON charges (item)",
    "CREATE INDEX results_by_expiry ON results (expires)",
    // Both are NULL in a release that an earlier version recorded.
    "ALTER TABLE releases ADD COLUMN contract BYTEA",
    "ALTER TABLE releases ADD COLUMN dataset BYTEA",
    // An earlier version took anybody's jobs, so those that it left count as scans that come last.
    "ALTER TABLE jobs ADD COLUMN dataset BYTEA",
    "ALTER TABLE jobs ADD COLUMN kind BIGINT NOT NULL DEFAULT 1",
    "ALTER TABLE jobs ADD COLUMN comes_last BIGINT NOT NULL DEFAULT 1",
    "ALTER TABLE jobs ADD COLUMN turn BIGINT NOT NULL DEFAULT 0",
    "ALTER TABLE jobs ADD COLUMN claims BIGINT NOT NULL DEFAULT 0",
    "ALTER TABLE jobs ADD COLUMN failure_reason BYTEA",
};

// Version 4 makes these changes.
constexpr std::array kFourthTables{
    // `name` is what the chain records of the upload, and `data` a SeenRoster.
    "CREATE TABLE seen_rosters (name BYTEA PRIMARY KEY, dataset BYTEA NOT NULL, contributor BYTEA NOT NULL,"
    " digest BYTEA NOT NULL, data BYTEA NOT NULL)",
    "CREATE INDEX seen_rosters_by_owner ON seen_rosters (dataset, contributor)",
    "CREATE TABLE former_coordinators (dataset BYTEA NOT NULL, account BYTEA NOT NULL, PRIMARY KEY (dataset, account))",
    // How many lists of ordinary size it counts as. A large committee's pad has megabytes.
    "ALTER TABLE loose_inputs ADD COLUMN weight BIGINT NOT NULL DEFAULT 1",
    // The fields of a Job.
    "ALTER TABLE jobs ADD COLUMN is_ahead BIGINT NOT NULL DEFAULT 0",
    "ALTER TABLE jobs ADD COLUMN recipe BYTEA",
    "ALTER TABLE jobs ADD COLUMN part BIGINT NOT NULL DEFAULT 0",
    // Questions that work began on before they were paid for.
    "CREATE TABLE advances (question BYTEA PRIMARY KEY, account BYTEA NOT NULL, dataset BYTEA NOT NULL,"
    " granted BIGINT NOT NULL, cost BIGINT NOT NULL)",
    "CREATE INDEX advances_by_account ON advances (account)",
    // Pads that are safe from making room, and that the chain has not used. `weight` is as in `loose_inputs`.
    "CREATE TABLE kept_pads (list BYTEA PRIMARY KEY, account BYTEA NOT NULL, weight BIGINT NOT NULL)",
    "CREATE INDEX kept_pads_by_account ON kept_pads (account)",
    // See ErasureLog.
    "CREATE TABLE erasures (dataset BYTEA NOT NULL, contributor BYTEA NOT NULL, erased BIGINT NOT NULL,"
    " PRIMARY KEY (dataset, contributor))",
    "CREATE TABLE departures (dataset BYTEA NOT NULL, contributor BYTEA NOT NULL, block BIGINT NOT NULL,"
    " PRIMARY KEY (dataset, contributor, block))",
    "CREATE TABLE upload_blocks (dataset BYTEA NOT NULL, contributor BYTEA NOT NULL, block BIGINT NOT NULL,"
    " PRIMARY KEY (dataset, contributor))",
    // See PadCheck.
    "CREATE TABLE key_parties (place BIGINT PRIMARY KEY, account BYTEA NOT NULL)",
};

void run_all(Connection& sql, std::span<const char* const> statements) {
    for (const auto* statement : statements) sql.run(statement);
}

void cut_files_into_pieces(Connection& sql) {
    for (const auto& listed : sql.run("SELECT digest FROM files")) {
        const auto digest = Digest::from(listed[0]);
        const auto data = std::move(sql.run("SELECT data FROM files WHERE digest = $1", {digest})[0][0]);
        if (sha256(data) == digest) {
            FileStore::put(sql, digest, data);
        } else {
            log_line(fmt::format("the file {} is damaged, and is left out of the upgraded database", to_hex(digest)));
        }
    }
    sql.run("DROP TABLE files");
}

void upgrade_to_third(Connection& sql) {
    run_all(sql, kThirdTables);
    cut_files_into_pieces(sql);
    // Nothing says which datasets use the inputs that are there, so they go to one that is never dropped.
    sql.run(
        "INSERT INTO used_inputs SELECT handle, $1, $2, 0, 0 FROM inputs"
        " WHERE list IN (SELECT id FROM input_lists WHERE expires = 0)",
        {protocol::DatasetId{}, chain::Address{}});
}

}  // namespace

void prepare_schema(Database& database, ByteView network_identity) {
    database.transaction([&](Connection& sql) {
        sql.run("CREATE TABLE IF NOT EXISTS bioeth_store (version BIGINT NOT NULL, network BYTEA NOT NULL)");
        const auto found = sql.run("SELECT version, network FROM bioeth_store");
        const auto version = found.empty() ? 0 : from_big_endian(found[0][0]);
        if (version > kVersion)
            fail(Errc::bad_input, "the database has format {}, which is newer than this program; upgrade bioeth",
                 version);
        if (!found.empty() && !std::ranges::equal(found[0][1], network_identity))
            fail(Errc::bad_input, "the database belongs to another network");
        if (version == kVersion) return;
        if (version < 1) run_all(sql, kFirstTables);
        if (version < 2) run_all(sql, kSecondTables);
        if (version < 3) upgrade_to_third(sql);
        run_all(sql, kFourthTables);
        sql.run("DELETE FROM bioeth_store");
        sql.run("INSERT INTO bioeth_store VALUES ($1, $2)", {kVersion, network_identity});
    });
    database.prepare_to_scrub();
}

}  // namespace bioeth::coprocessor
