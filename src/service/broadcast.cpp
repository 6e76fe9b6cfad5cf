#include "service/broadcast.hpp"

namespace bioeth::service {
namespace {

/// Connections to each service, which hide one another's round trips.
constexpr std::size_t kLanes = 3;
constexpr std::size_t kMostUnsent = 16;

}  // namespace

Broadcast::Broadcast(Audience audience, Send send)
    : audience_{std::move(audience)}, send_{std::move(send)}, receivers_(audience_.count) {
    for (std::size_t lane = 0; lane < kLanes * audience_.count; ++lane)
        lanes_.emplace_back([this, lane](const std::stop_token& stop) { run_lane(lane / kLanes, stop); });
}

void Broadcast::run_lane(std::size_t service, const std::stop_token& stop) {
    auto& receiver = receivers_[service];
    const std::stop_callback cancel_on_stop{stop, [&] { receiver.cancel.request_stop(); }};
    std::unique_lock lock{mutex_};
    while (changed_.wait(lock, stop, [&] { return !receiver.waiting.empty(); }) && !stop.stop_requested()) {
        const auto message = std::move(receiver.waiting.front());
        receiver.waiting.pop_front();
        lock.unlock();
        const auto outcome = outcome_of([&] {
            send_(service, *message, receiver.cancel.get_token());
            return Bytes{};
        });
        lock.lock();
        if (outcome.failure) leave_behind(receiver, *outcome.failure);
        --receiver.unsent;
        receiver.since_progress = {};
        changed_.notify_all();
    }
}

void Broadcast::leave_behind(Receiver& receiver, const Error& cause) {
    if (!receiver.failure) receiver.failure = cause;
    receiver.waiting.clear();
    receiver.cancel.request_stop();
}

void Broadcast::wait_until_at_most(std::size_t unsent, std::unique_lock<std::mutex>& lock) {
    const auto& [role, count, needed, grace] = audience_;
    const auto grace_seconds = std::chrono::duration<double>{grace}.count();
    for (Stopwatch since_quorum;; changed_.wait_for(lock, grace / 20)) {
        const auto left = static_cast<std::size_t>(
            std::ranges::count_if(receivers_, [](const Receiver& each) { return !each.failure; }));
        const auto ready = static_cast<std::size_t>(std::ranges::count_if(
            receivers_, [&](const Receiver& each) { return !each.failure && each.unsent <= unsent; }));
        if (left < needed)
            fail_for_lack(outcomes_while_locked(), needed,
                          fmt::format("it takes {} of the {} {}s:", needed, count, role));
        if (ready == left) return;
        if (ready < needed) since_quorum = {};
        for (std::size_t i = 0; i < count; ++i) {
            auto& receiver = receivers_[i];
            if (receiver.unsent > unsent &&
                std::min(since_quorum.seconds(), receiver.since_progress.seconds()) > grace_seconds)
                leave_behind(receiver,
                             {Errc::unreachable, fmt::format("{} {} was slower than the others", role, i + 1)});
        }
    }
}

void Broadcast::push(Message message) {
    const auto shared = std::make_shared<const Message>(std::move(message));
    std::unique_lock lock{mutex_};
    wait_until_at_most(kMostUnsent - 1, lock);
    for (auto& receiver : receivers_) {
        if (receiver.failure) continue;
        receiver.waiting.push_back(shared);
        ++receiver.unsent;
    }
    changed_.notify_all();
}

void Broadcast::flush() {
    std::unique_lock lock{mutex_};
    wait_until_at_most(0, lock);
}

std::vector<Outcome> Broadcast::outcomes() const {
    const std::lock_guard lock{mutex_};
    return outcomes_while_locked();
}

std::vector<Outcome> Broadcast::outcomes_while_locked() const {
    std::vector<Outcome> all;
    all.reserve(receivers_.size());
    for (const auto& receiver : receivers_) all.push_back({.failure = receiver.failure});
    return all;
}

}  // namespace bioeth::service
