#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>
#include <string>

namespace bioeth::service {

/// Runs work one piece at a time, in order of arrival. A peer may have only so many pieces waiting, so peers take
/// turns. Safe to share among threads.
class Lane {
public:
    /// `things` names the work in a refusal. After each piece, the lane rests `rest_per_work` times as long.
    Lane(std::string_view things, unsigned most_waiting_per_peer, int rest_per_work = 0)
        : things_{things}, most_waiting_per_peer_{most_waiting_per_peer}, rest_per_work_{rest_per_work} {}

    void run(const std::string& peer, const std::function<void()>& work);

private:
    using Clock = std::chrono::steady_clock;

    void move_on(const std::string& peer, Clock::time_point started);

    std::string things_;
    unsigned most_waiting_per_peer_;
    int rest_per_work_;
    std::mutex mutex_;
    std::condition_variable moved_;
    std::map<std::string, unsigned> waiting_;
    std::uint64_t next_ticket_ = 0;
    std::uint64_t serving_ = 0;
    /// Only the one whose turn it is uses this.
    Clock::time_point rests_until_;
};

}  // namespace bioeth::service
