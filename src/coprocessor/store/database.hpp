#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>

#include <array>
#include "sql/connection.hpp"

namespace bioeth::coprocessor {

using sql::Connection;
using sql::number_in;
using sql::Parameter;
using sql::Row;
using sql::Rows;

/// Those whose column `data` holds what a hospital has uploaded, or a sum of it. An INSERT must name its columns.
inline constexpr std::array kTablesOfCiphertexts{"upload_pieces", "table_rows", "sum_pieces", "input_lists"};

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

    /// Sees that its files no longer hold the tables and sums that have been deleted. False if it must be tried again.
    [[nodiscard]] bool scrub();
    /// Lays the file out as scrub() needs it, which takes long once, for a database of an earlier release.
    virtual void prepare_to_scrub() {}

    /// Wakes everyone in wait_for_news(), in every process on this database.
    virtual void announce() { wake(); }
    /// Read this counter before checking for work, and pass it to wait_for_news(), so that a change in between is not
    /// missed.
    [[nodiscard]] std::uint64_t news();
    void wait_for_news(std::uint64_t seen, std::chrono::milliseconds longest);
    /// Wakes this process alone.
    void wake();

protected:
    /// False if readers were in the way.
    [[nodiscard]] virtual bool scrub_files() = 0;
    [[nodiscard]] virtual std::unique_ptr<Connection> connect() const = 0;

private:
    void borrow(const std::function<void(Connection&)>& work);

    std::mutex mutex_;
    std::condition_variable changed_;
    std::condition_variable returned_;
    std::uint64_t news_ = 0;
    std::vector<std::unique_ptr<Connection>> idle_;
    std::size_t borrowed_ = 0;
    std::atomic<std::chrono::steady_clock::time_point> next_scrub_;
};

[[nodiscard]] std::unique_ptr<Database> open_sqlite(const std::string& path);
[[nodiscard]] std::unique_ptr<Database> open_postgres(const std::string& url);

}  // namespace bioeth::coprocessor
