#include "coprocessor/store/database.hpp"

namespace bioeth::coprocessor {

std::unique_ptr<Database> Database::open(const std::string& location) {
    const bool is_url = location.starts_with("postgresql://") || location.starts_with("postgres://");
    return is_url ? open_postgres(location) : open_sqlite(location);
}

void Database::borrow(const std::function<void(Connection&)>& work) {
    // PostgreSQL admits 100 connections by default, and several workers share them.
    constexpr std::size_t kMostConnections = 8;
    std::unique_ptr<Connection> connection;
    std::unique_lock lock{mutex_};
    returned_.wait(lock, [&] { return borrowed_ < kMostConnections; });
    ++borrowed_;
    if (!idle_.empty()) {
        connection = std::move(idle_.back());
        idle_.pop_back();
    }
    lock.unlock();

    std::exception_ptr failure;
    try {
        if (!connection || !connection->is_alive()) connection = connect();
        work(*connection);
    } catch (...) {
        // Closing rolls back, and a broken connection is not handed out again.
        connection.reset();
        failure = std::current_exception();
    }
    lock.lock();
    --borrowed_;
    if (connection) idle_.push_back(std::move(connection));
    returned_.notify_one();
    if (failure) std::rethrow_exception(failure);
}

Rows Database::run(const std::string& sql, const std::vector<Parameter>& parameters) {
    Rows rows;
    borrow([&](Connection& connection) { rows = connection.run(sql, parameters); });
    return rows;
}

void Database::transaction(const std::function<void(Connection&)>& work) {
    borrow([&](Connection& connection) {
        connection.begin();
        work(connection);
        connection.run("COMMIT");
    });
}

bool Database::scrub() {
    // It holds up other work, and any guest can bring it about, so it gets a twentieth of the time.
    constexpr int kRest = 19;
    const auto start = std::chrono::steady_clock::now();
    if (start < next_scrub_.load()) return false;
    const bool is_done = scrub_files();
    const auto end = std::chrono::steady_clock::now();
    next_scrub_ = end + kRest * (end - start);
    return is_done;
}

std::uint64_t Database::news() {
    const std::lock_guard lock{mutex_};
    return news_;
}

void Database::wait_for_news(std::uint64_t seen, std::chrono::milliseconds longest) {
    std::unique_lock lock{mutex_};
    changed_.wait_for(lock, longest, [&] { return news_ != seen; });
}

void Database::wake() {
    const std::lock_guard lock{mutex_};
    ++news_;
    changed_.notify_all();
}

}  // namespace bioeth::coprocessor
