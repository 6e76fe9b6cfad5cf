#pragma once

#include <condition_variable>
#include <cstdint>
#include <mutex>

namespace bioeth::gateway {

/// Lets a few callers work at once, and a bounded number wait in the order of their arrival.
class Turnstile {
public:
    Turnstile(std::uint64_t working, std::uint64_t waiting) : most_working_{working}, most_waiting_{waiting} {}

    class Turn {
    public:
        /// Waits. Fails with Errc::unreachable when the queue is full or closed.
        explicit Turn(Turnstile& turnstile);
        Turn(const Turn&) = delete;
        Turn& operator=(const Turn&) = delete;
        ~Turn();

    private:
        Turnstile& turnstile_;
    };

    /// Turns away those who wait, and all who come later.
    void close();

private:
    std::uint64_t most_working_;
    std::uint64_t most_waiting_;
    std::mutex mutex_;
    std::condition_variable moved_;
    std::uint64_t arrived_ = 0;
    std::uint64_t finished_ = 0;
    bool closed_ = false;
};

}  // namespace bioeth::gateway
