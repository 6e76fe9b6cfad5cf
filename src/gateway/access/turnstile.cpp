#include "gateway/access/turnstile.hpp"

#include "core/error.hpp"
#include "core/reason.hpp"

namespace bioeth::gateway {

Turnstile::Turn::Turn(Turnstile& turnstile) : turnstile_{turnstile} {
    std::unique_lock lock{turnstile.mutex_};
    if (turnstile.arrived_ - turnstile.finished_ >= turnstile.most_working_ + turnstile.most_waiting_) {
        fail(Reason::queue_full);
    }
    const auto place = turnstile.arrived_++;
    turnstile.moved_.wait(lock,
                          [&] { return turnstile.closed_ || place < turnstile.finished_ + turnstile.most_working_; });
    if (turnstile.closed_) fail(Errc::unreachable, "the gateway is stopping; nothing was sent");
}

Turnstile::Turn::~Turn() {
    const std::lock_guard lock{turnstile_.mutex_};
    ++turnstile_.finished_;
    turnstile_.moved_.notify_all();
}

void Turnstile::close() {
    const std::lock_guard lock{mutex_};
    closed_ = true;
    moved_.notify_all();
}

}  // namespace bioeth::gateway
