#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <variant>

#include "core/bytes.hpp"

namespace bioeth::coprocessor {

/// A BIGINT or a BYTEA. Nothing else is stored, so one SQL serves both engines.
struct Parameter {
    Parameter(std::uint64_t number) : value{number} {}
    template <typename Enum>
        requires std::is_enum_v<Enum>
    Parameter(Enum choice) : value{static_cast<std::uint64_t>(choice)} {}
    Parameter(ByteView bytes) : value{bytes} {}
    Parameter(const Bytes& bytes) : value{ByteView{bytes}} {}
    template <std::size_t Size, typename Tag>
    Parameter(const FixedBytes<Size, Tag>& fixed) : value{ByteView{fixed}} {}

    std::variant<std::uint64_t, ByteView> value;
};

/// Numbers come back big-endian.
using Row = std::vector<Bytes>;
using Rows = std::vector<Row>;

/// The result of a query for one BIGINT.
[[nodiscard]] inline std::uint64_t number_in(const Rows& rows) {
    return from_big_endian(rows.at(0).at(0));
}

/// One connection, for one thread at a time. Failures of the engine are Errc::unreachable.
class Connection {
public:
    virtual ~Connection() = default;

    /// Parameters are written $1, $2 and so on.
    virtual Rows run(const std::string& sql, const std::vector<Parameter>& parameters = {}) = 0;
    /// Starts a transaction that runs alone among all such transactions.
    virtual void begin() = 0;
    /// As far as can be told without a request.
    [[nodiscard]] virtual bool is_alive() const { return true; }
};

/// SQLite for one process, or PostgreSQL for many. Safe to share among threads. A finished write is on disk.
class Database {
public:
    /// A postgresql:// URL, or else the path of an SQLite file.
    [[nodiscard]] static std::unique_ptr<Database> open(const std::string& location);
    virtual ~Database() = default;

    Rows run(const std::string& sql, const std::vector<Parameter>& parameters = {});
    /// Rolls back if `work` throws.
    void transaction(const std::function<void(Connection&)>& work);

    /// In bytes on disk.
    [[nodiscard]] virtual std::uint64_t size() = 0;

    /// Wakes everyone in wait_for_news(), in every process on this database.
    virtual void announce() { wake(); }
    /// Read this counter before checking for work, and pass it to wait_for_news(), so that a change in between is not
    /// missed.
    [[nodiscard]] std::uint64_t news();
    void wait_for_news(std::uint64_t seen, std::chrono::milliseconds longest);
    /// Wakes this process alone.
    void wake();

protected:
    [[nodiscard]] virtual std::unique_ptr<Connection> connect() const = 0;

private:
    void borrow(const std::function<void(Connection&)>& work);

    std::mutex mutex_;
    std::condition_variable changed_;
    std::uint64_t news_ = 0;
    std::vector<std::unique_ptr<Connection>> idle_;
    std::size_t borrowed_ = 0;
};

[[nodiscard]] std::unique_ptr<Database> open_sqlite(const std::string& path);
[[nodiscard]] std::unique_ptr<Database> open_postgres(const std::string& url);

}  // namespace bioeth::coprocessor
