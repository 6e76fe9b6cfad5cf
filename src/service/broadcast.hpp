#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "core/progress.hpp"
#include "service/fan_out.hpp"

namespace bioeth::service {

/// Streams messages to several services at once, with only a few in memory. A service that fails, or keeps a quorum
/// waiting, is left behind and gets nothing more. Safe to share among threads.
class Broadcast {
public:
    struct Message {
        std::string_view path;
        Bytes body;
    };
    struct Audience {
        /// As in "coprocessor".
        std::string role;
        std::size_t count;
        std::size_t needed;
        /// How long those that are ready wait for one that makes no progress.
        std::chrono::milliseconds grace;
    };
    using Send = std::function<void(std::size_t service, const Message&, const std::stop_token&)>;

    Broadcast(Audience audience, Send send);

    /// Waits while a service has its fill of unsent messages. Messages may overtake one another.
    /// Both fail, as fail_for_lack() does, once fewer than the needed services are left.
    void push(Message message);
    /// Waits until every service that is left has taken every message.
    void flush();

    /// Why each service that was left behind was.
    [[nodiscard]] std::vector<Outcome> outcomes() const;

private:
    struct Receiver {
        std::deque<std::shared_ptr<const Message>> waiting;
        /// Those that wait, and those on their way.
        std::size_t unsent = 0;
        Stopwatch since_progress;
        std::optional<Error> failure;
        std::stop_source cancel;
    };

    void run_lane(std::size_t service, const std::stop_token& stop);
    void wait_until_at_most(std::size_t unsent, std::unique_lock<std::mutex>& lock);
    void leave_behind(Receiver& receiver, const Error& cause);
    [[nodiscard]] std::vector<Outcome> outcomes_while_locked() const;

    Audience audience_;
    Send send_;
    mutable std::mutex mutex_;
    std::condition_variable_any changed_;
    std::vector<Receiver> receivers_;
    std::vector<std::jthread> lanes_;
};

}  // namespace bioeth::service
