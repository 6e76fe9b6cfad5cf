#include "sql/sqlite.hpp"

#include "coprocessor/store/database.hpp"

namespace bioeth::coprocessor {
namespace {

class Sqlite final : public Database {
public:
    explicit Sqlite(std::string path) : path_{std::move(path)} {}

    [[nodiscard]] std::uint64_t size() override {
        return number_in(run("PRAGMA page_count")) * number_in(run("PRAGMA page_size"));
    }

    /// Deleting has overwritten the pages, but the write-ahead log still has them as they were.
    [[nodiscard]] bool scrub() override {
        const auto connection = connect();
        // Writers wait for as long as this waits for readers.
        connection->run("PRAGMA busy_timeout = 2000");
        return number_in(connection->run("PRAGMA wal_checkpoint(TRUNCATE)")) == 0;
    }

    void rewrite() override { run("VACUUM"); }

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
