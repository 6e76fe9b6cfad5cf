#pragma once

#include <algorithm>
#include <chrono>
#include <map>
#include <mutex>
#include <string>

namespace bioeth::service {

/// Lets each peer do something once in every `spacing`, after a first burst. Safe to share among threads.
class RateLimiter {
public:
    using Clock = std::chrono::steady_clock;

    RateLimiter(Clock::duration spacing, unsigned burst) : spacing_{spacing}, burst_{burst} {}
    [[nodiscard]] static RateLimiter per_second(unsigned rate, unsigned burst) {
        return {Clock::duration{std::chrono::seconds{1}} / rate, burst};
    }

    /// Takes so many turns, if the peer has one left.
    [[nodiscard]] bool admit(const std::string& peer, Clock::time_point now = Clock::now(), unsigned turns = 1) {
        const std::lock_guard lock{mutex_};
        if (lacks_turn(peer, now)) return false;
        take_turns(peer, now, turns);
        return true;
    }

    /// These two are for what counts only once it has failed.
    [[nodiscard]] bool is_spent(const std::string& peer, Clock::time_point now = Clock::now()) {
        const std::lock_guard lock{mutex_};
        return lacks_turn(peer, now);
    }
    void charge(const std::string& peer, Clock::time_point now = Clock::now()) {
        const std::lock_guard lock{mutex_};
        take_turns(peer, now, 1);
    }

private:
    [[nodiscard]] bool lacks_turn(const std::string& peer, Clock::time_point now) const {
        const auto found = paid_until_.find(peer);
        return found != paid_until_.end() && found->second - now > spacing_ * (burst_ - 1);
    }

    void take_turns(const std::string& peer, Clock::time_point now, unsigned turns) {
        std::erase_if(paid_until_, [&](const auto& entry) { return entry.second <= now; });
        paid_until_.try_emplace(peer, now).first->second += spacing_ * turns;
    }

    Clock::duration spacing_;
    unsigned burst_;
    std::mutex mutex_;
    std::map<std::string, Clock::time_point> paid_until_;
};

}  // namespace bioeth::service
