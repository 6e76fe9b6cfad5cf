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

private:
    [[nodiscard]] std::unique_ptr<Connection> connect() const override {
        auto connection = sql::open_sqlite(path_);
        // Most of what is stored comes in pieces of half a megabyte. A database keeps the size that it was made with.
        connection->run("PRAGMA page_size = 32768");
        // Debian's build overwrites what is deleted, and here that is only ever ciphertext.
        connection->run("PRAGMA secure_delete = OFF");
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
