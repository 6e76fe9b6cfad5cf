#include "sql/sqlite.hpp"

#include <sqlite3.h>

namespace bioeth::sql {
namespace {

class SqliteConnection final : public Connection {
public:
    explicit SqliteConnection(const std::string& path) {
        sqlite3* opened = nullptr;
        const int status = sqlite3_open_v2(path.c_str(), &opened, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, nullptr);
        database_.reset(opened);
        if (status != SQLITE_OK) fail(Errc::bad_input, "cannot open the database {}: {}", path, sqlite3_errstr(status));
        sqlite3_busy_timeout(opened, 60'000);
    }

    Rows run(const std::string& sql, const std::vector<Parameter>& parameters) override {
        sqlite3_stmt* prepared = nullptr;
        check(sqlite3_prepare_v2(database_.get(), sql.c_str(), -1, &prepared, nullptr));
        const std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)> statement{prepared, sqlite3_finalize};
        for (std::size_t i = 0; i < parameters.size(); ++i) {
            bind(prepared, sqlite3_bind_parameter_index(prepared, fmt::format("${}", i + 1).c_str()), parameters[i]);
        }
        Rows rows;
        int status = SQLITE_OK;
        while ((status = sqlite3_step(prepared)) == SQLITE_ROW) rows.push_back(read_row(prepared));
        if (status != SQLITE_DONE) check(status);
        return rows;
    }

    void begin() override { run("BEGIN IMMEDIATE", {}); }

private:
    void check(int status) const {
        if (status != SQLITE_OK) fail(Errc::unreachable, "the database failed: {}", sqlite3_errmsg(database_.get()));
    }

    void bind(sqlite3_stmt* statement, int place, const Parameter& parameter) const {
        if (const auto* number = std::get_if<std::uint64_t>(&parameter.value)) {
            return check(sqlite3_bind_int64(statement, place, static_cast<sqlite3_int64>(*number)));
        }
        // A null pointer would bind NULL.
        const auto bytes = text_of(std::get<ByteView>(parameter.value));
        check(sqlite3_bind_blob64(statement, place, bytes.empty() ? "" : bytes.data(), bytes.size(), SQLITE_STATIC));
    }

    static Row read_row(sqlite3_stmt* statement) {
        Row row;
        for (int column = 0; column < sqlite3_column_count(statement); ++column) {
            if (sqlite3_column_type(statement, column) == SQLITE_INTEGER) {
                row.push_back(big_endian(static_cast<std::uint64_t>(sqlite3_column_int64(statement, column)), 8));
            } else {
                const auto* data = static_cast<const std::uint8_t*>(sqlite3_column_blob(statement, column));
                row.emplace_back(data, data + sqlite3_column_bytes(statement, column));
            }
        }
        return row;
    }

    std::unique_ptr<sqlite3, decltype(&sqlite3_close)> database_{nullptr, sqlite3_close};
};

}  // namespace

std::unique_ptr<Connection> open_sqlite(const std::string& path) {
    return std::make_unique<SqliteConnection>(path);
}

}  // namespace bioeth::sql
