#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <string>

namespace bioeth {

/// Takes one line of progress for the user. Libraries never print: the program decides where it goes.
using Notify = std::function<void(const std::string&)>;

class Stopwatch {
public:
    [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point start_ = Clock::now();
};

/// "4 s", "3 min" or "2.5 h".
[[nodiscard]] std::string describe_duration(double seconds);

/// "9 MB" or "1.6 GB".
[[nodiscard]] std::string describe_size(std::uint64_t bytes);

/// Of seconds since 1970, as in "2030-01-31 23:59 UTC".
[[nodiscard]] std::string describe_time(std::uint64_t time);

/// Reports how far a long job is and how long the rest should take, at most once in a few seconds.
class Progress {
public:
    Progress(Notify notify, std::string job) : notify_{std::move(notify)}, job_{std::move(job)} {}

    void update(std::uint64_t done, std::uint64_t total);

private:
    Notify notify_;
    std::string job_;
    Stopwatch stopwatch_;
    double last_report_ = 0;
};

}  // namespace bioeth
