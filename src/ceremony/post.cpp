#include "ceremony/post.hpp"

namespace bioeth::ceremony {

void Outbox::put(unsigned recipient, std::uint32_t step, Bytes message) {
    const std::lock_guard lock{mutex_};
    auto& letters = trays_.at(recipient).letters;
    letters[step] = std::make_shared<const Bytes>(std::move(message));
    // The recipient has sent its message of the step before, for which it needed ours of the step before that.
    if (step >= 2) letters.erase(step - 2);
    changed_.notify_all();
}

void Outbox::close(unsigned recipient, Bytes notice) {
    const std::lock_guard lock{mutex_};
    trays_.at(recipient).notice = std::make_shared<const Bytes>(std::move(notice));
    changed_.notify_all();
}

Outbox::Letter Outbox::take(unsigned recipient, std::uint32_t step, std::chrono::milliseconds wait,
                            const std::stop_token& stop) {
    std::unique_lock lock{mutex_};
    auto& tray = trays_.at(recipient);
    if (step == kFarewell) {
        tray.has_left = true;
        changed_.notify_all();
    }
    changed_.wait_for(lock, stop, wait, [&] { return tray.has_left || tray.notice || tray.letters.contains(step); });
    const auto found = tray.letters.find(step);
    return found != tray.letters.end() ? found->second : tray.notice;
}

void Outbox::wait_for_farewell(unsigned recipient, std::chrono::steady_clock::time_point deadline,
                               const std::stop_token& stop) {
    std::unique_lock lock{mutex_};
    changed_.wait_until(lock, stop, deadline, [&] { return trays_.at(recipient).has_left; });
}

}  // namespace bioeth::ceremony
