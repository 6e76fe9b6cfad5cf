#pragma once

#include <condition_variable>
#include <functional>
#include <stop_token>

#include "core/log.hpp"

// For the threads that work while nobody asks.

namespace bioeth::service {

/// False when it was told to stop.
inline bool rest(const std::stop_token& stop, std::chrono::seconds time) {
    std::mutex mutex;
    std::unique_lock lock{mutex};
    std::condition_variable_any{}.wait_for(lock, stop, time, [] { return false; });
    return !stop.stop_requested();
}

/// Logs a failure and gives false, so that the thread outlasts an outage of the database or the chain.
inline bool attempt(const std::function<void()>& work) {
    try {
        work();
        return true;
    } catch (const std::exception& error) {
        log_line(error.what());
        return false;
    }
}

}  // namespace bioeth::service
