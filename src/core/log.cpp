#include "core/log.hpp"

#include <fmt/chrono.h>

#include <utility>

#include "core/url_secrets.hpp"

namespace bioeth {

void log_line(const std::string& line) {
    print_to_stderr(fmt::format("{:%FT%TZ} {}", fmt::gmtime(std::time(nullptr)), without_url_secrets(line)));
}

void SparseLog::note(const std::string& line, Clock::time_point now) {
    constexpr std::size_t kMostLines = 20;
    const std::lock_guard lock{mutex_};
    if (now >= minute_ends_) {
        if (left_out_ > 0) write_(fmt::format("{} further failure(s) were not logged", std::exchange(left_out_, 0)));
        written_.clear();
        minute_ends_ = now + std::chrono::minutes{1};
    }
    if (written_.size() < kMostLines && written_.insert(line).second) return write_(line);
    ++left_out_;
}

}  // namespace bioeth
