#include "sql/sqlite.hpp"

#include "coprocessor/store/database.hpp"

namespace bioeth::coprocessor {
namespace {

/// A row begins in a page of the table's tree. SQLite moves such beginnings about and leaves stale copies, which no
/// deletion reaches. So a page of zeros goes before the ciphertext, which then lies wholly in pages of its own.
void put_spacer_before_data(Connection& sql, const std::string& table) {
    const auto text_in = [](const Row& row) { return std::string{text_of(row[0])}; };
    const auto statements =
        sql.run("SELECT sql FROM sqlite_schema WHERE tbl_name = '" + table + "' AND sql NOT NULL ORDER BY type DESC");
    auto creation = text_in(statements.at(0));
    if (creation.find("spacer") != std::string::npos) return;
    std::string columns;
    for (const auto& row : sql.run("SELECT name FROM pragma_table_info('" + table + "')"))
        columns += (columns.empty() ? "" : ", ") + text_in(row);
    sql.run("ALTER TABLE " + table + " RENAME TO unspaced");
    sql.run(creation.insert(creation.find("data BYTEA"), "spacer BYTEA DEFAULT (zeroblob(32768)), "));
    sql.run(fmt::format("INSERT INTO {0} ({1}) SELECT {1} FROM unspaced", table, columns));
    sql.run("DROP TABLE unspaced");
    for (const auto& index : std::span{statements}.subspan(1)) sql.run(text_in(index));
}

class Sqlite final : public Database {
public:
    explicit Sqlite(std::string path) : path_{std::move(path)} {}

    [[nodiscard]] std::uint64_t size() override {
        return number_in(run("PRAGMA page_count")) * number_in(run("PRAGMA page_size"));
    }

    /// Deleting has overwritten the pages, but the write-ahead log still has them as they were.
    [[nodiscard]] bool scrub_files() override {
        const auto connection = connect();
        // Writers wait for as long as this waits for readers.
        connection->run("PRAGMA busy_timeout = 2000");
        return number_in(connection->run("PRAGMA wal_checkpoint(TRUNCATE)")) == 0;
    }

    void prepare_to_scrub() override {
        if (number_in(run("PRAGMA user_version")) > 0) return;
        const auto connection = connect();
        // VACUUM takes all that was deleted along, also what earlier releases have left.
        connection->run("PRAGMA secure_delete = OFF");
        connection->begin();
        for (const auto* table : kTablesOfCiphertexts) put_spacer_before_data(*connection, table);
        for (const auto* step : {"COMMIT", "VACUUM", "PRAGMA user_version = 1", "PRAGMA wal_checkpoint(TRUNCATE)"})
            connection->run(step);
    }

private:
    [[nodiscard]] std::unique_ptr<Connection> connect() const override {
        auto connection = sql::open_sqlite(path_);
        // Most of what is stored comes in pieces of half a megabyte. A database keeps the size that it was made with.
        connection->run("PRAGMA page_size = 32768");
        // A hospital's table must go for real, and with it any copy that an abandoned upload has left.
        connection->run("PRAGMA secure_delete = ON");
        connection->run("PRAGMA journal_mode = WAL");
        // An attestation promises that the ciphertext survives a power cut.
        connection->run("PRAGMA synchronous = FULL");
        return connection;
    }

    std::string path_;
};

}  // namespace

std::unique_ptr<Database> open_sqlite(const std::string& path) {
    return std::make_unique<Sqlite>(path);
}

}  // namespace bioeth::coprocessor
