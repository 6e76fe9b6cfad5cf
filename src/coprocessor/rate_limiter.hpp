#pragma once

#include <algorithm>
#include <chrono>
#include <map>
#include <mutex>
#include <string>

namespace bioeth::coprocessor {

/// Admits `per_second` requests from each peer, after a first burst. Safe to share among threads.
class RateLimiter {
public:
    using Clock = std::chrono::steady_clock;

    RateLimiter(unsigned per_second, unsigned burst)
        : spacing_{Clock::duration{std::chrono::seconds{1}} / per_second}, burst_{burst} {}

    [[nodiscard]] bool admit(const std::string& peer, Clock::time_point now = Clock::now()) {
        const std::lock_guard lock{mutex_};
        std::erase_if(paid_until_, [&](const auto& entry) { return entry.second <= now; });
        auto& paid_until = paid_until_.try_emplace(peer, now).first->second;
        if (paid_until - now >= spacing_ * burst_) return false;
        paid_until += spacing_;
        return true;
    }

private:
    Clock::duration spacing_;
    unsigned burst_;
    std::mutex mutex_;
    std::map<std::string, Clock::time_point> paid_until_;
};

}  // namespace bioeth::coprocessor
