#include "core/progress.hpp"

#include <fmt/chrono.h>

#include <algorithm>

namespace bioeth {

std::string describe_duration(double seconds) {
    if (seconds < 100) return fmt::format("{:.0f} s", std::max(seconds, 1.0));
    if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
    return fmt::format("{:.1f} h", seconds / 3600);
}

std::string describe_size(std::uint64_t bytes) {
    const auto megabytes = static_cast<double>(bytes) / 1e6;
    return megabytes < 999.5 ? fmt::format("{:.0f} MB", megabytes) : fmt::format("{:.1f} GB", megabytes / 1000);
}

std::string describe_time(std::uint64_t time) {
    return fmt::format("{:%F %R} UTC", fmt::gmtime(static_cast<std::time_t>(time)));
}

void Progress::update(std::uint64_t done, std::uint64_t total) {
    constexpr double kSecondsBetweenReports = 3;
    const double now = stopwatch_.seconds();
    if (!notify_ || done == 0 || done >= total || now - last_report_ < kSecondsBetweenReports) return;
    last_report_ = now;
    const double left = now / static_cast<double>(done) * static_cast<double>(total - done);
    notify_(fmt::format("{}: {} of {}, about {} left", job_, done, total, describe_duration(left)));
}

}  // namespace bioeth
