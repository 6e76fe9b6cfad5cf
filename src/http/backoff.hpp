#pragma once

#include <chrono>
#include <optional>
#include <stop_token>

#include "core/error.hpp"
#include "core/progress.hpp"

namespace bioeth::http {

/// How long to keep trying: through a lost reply or a busy server, and through a rate limit or a node that lags.
inline constexpr std::chrono::seconds kShortTrouble{20};
inline constexpr std::chrono::seconds kLongTrouble{60};

/// A failure that may be over in a moment.
class PassingError : public Error {
public:
    /// `pause` is what the other side has asked for.
    PassingError(const Error& cause, std::chrono::seconds worth_trying_for, std::chrono::seconds pause = {})
        : Error{cause}, patience{worth_trying_for}, least_pause{pause} {}

    std::chrono::seconds patience;
    std::chrono::seconds least_pause;
};

/// The other side took too long, so a smaller request may do better.
class Timeout : public PassingError {
public:
    using PassingError::PassingError;
};

/// Throws `cause`: as a PassingError if the HTTP status is one that a busy server or its proxy gives.
[[noreturn]] void fail_by_status(const Error& cause, int status, std::chrono::seconds retry_after);

/// The pauses between tries of one call. They grow, and are partly random so that clients do not come back together.
class Backoff {
public:
    /// Throws a plain Error once the patience is spent, so that no outer layer starts over.
    void wait_after(const PassingError& failure, const std::stop_token& stop);

private:
    /// From the first failure, since the call itself may have been slow.
    std::optional<Stopwatch> stopwatch_;
    std::chrono::milliseconds pause_{40};
};

/// Repeats `call` while it throws PassingError. Only for calls that may take effect twice.
template <typename Call>
auto retried(const Call& call, const std::stop_token& stop = {}) {
    for (Backoff backoff;;) {
        try {
            return call();
        } catch (const PassingError& failure) {
            backoff.wait_after(failure, stop);
        }
    }
}

}  // namespace bioeth::http
