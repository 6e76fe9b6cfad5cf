#include "service/lane.hpp"

#include <thread>

#include "service/service.hpp"

namespace bioeth::service {

void Lane::run(const std::string& peer, const std::function<void()>& work) {
    {
        std::unique_lock lock{mutex_};
        if (waiting_[peer] == most_waiting_per_peer_) refuse_for_rate(things_ + " at once");
        ++waiting_[peer];
        const auto ticket = next_ticket_++;
        moved_.wait(lock, [&] { return serving_ == ticket; });
    }
    std::this_thread::sleep_until(rests_until_);
    const auto started = Clock::now();
    try {
        work();
    } catch (...) {
        move_on(peer, started);
        throw;
    }
    move_on(peer, started);
}

void Lane::move_on(const std::string& peer, Clock::time_point started) {
    const std::lock_guard lock{mutex_};
    const auto now = Clock::now();
    rests_until_ = now + rest_per_work_ * (now - started);
    if (--waiting_[peer] == 0) waiting_.erase(peer);
    ++serving_;
    moved_.notify_all();
}

}  // namespace bioeth::service
