#pragma once

#include <chrono>
#include <cstdio>
#include <functional>
#include <mutex>
#include <set>
#include <string>

namespace bioeth {

/// A line that cannot be written is lost: a full disk under the log must not end a service, nor hide an exit status.
inline void print_to_stderr(std::string line) {
    line += '\n';
    (void)std::fwrite(line.data(), 1, line.size(), stderr);
}

/// One line of a service's log, with the time.
void log_line(const std::string& line);

/// For lines that a stranger or an outage can cause at will. In a minute it writes a line once, and twenty in all. Safe
/// to share among threads.
class SparseLog {
public:
    using Clock = std::chrono::steady_clock;

    explicit SparseLog(std::function<void(const std::string&)> write = log_line) : write_{std::move(write)} {}
    void note(const std::string& line, Clock::time_point now = Clock::now());

private:
    std::function<void(const std::string&)> write_;
    std::mutex mutex_;
    Clock::time_point minute_ends_ = {};
    std::set<std::string> written_;
    std::size_t left_out_ = 0;
};

}  // namespace bioeth
