#include "http/backoff.hpp"

#include <condition_variable>
#include <mutex>

#include "core/secret.hpp"

namespace bioeth::http {

void fail_by_status(const Error& cause, int status, std::chrono::seconds retry_after) {
    if (status == 429) throw PassingError{cause, kLongTrouble, retry_after};
    if (status == 502 || status == 503) throw PassingError{cause, kShortTrouble, retry_after};
    if (status == 408 || status == 504) throw Timeout{cause, kShortTrouble, retry_after};
    throw Error{cause};
}

void Backoff::wait_after(const PassingError& failure, const std::stop_token& stop) {
    using std::chrono::milliseconds;
    constexpr milliseconds kLongestPause{2000};
    const auto pause = std::max<milliseconds>(failure.least_pause, pause_ / 2 + pause_ * random_bytes(1)[0] / 512);
    pause_ = std::min(2 * pause_, kLongestPause);
    if (!stopwatch_) stopwatch_.emplace();
    if (std::chrono::duration<double>{stopwatch_->seconds()} + pause <= failure.patience) {
        std::mutex mutex;
        std::unique_lock lock{mutex};
        std::condition_variable_any{}.wait_for(lock, stop, pause, [] { return false; });
        if (!stop.stop_requested()) return;
    }
    throw failure.reworded(failure.what());
}

}  // namespace bioeth::http
