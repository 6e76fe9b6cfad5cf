#pragma once

#include <condition_variable>
#include <map>
#include <memory>
#include <mutex>
#include <stop_token>

#include "ceremony/plan.hpp"

// Founders fetch their messages from one another. So no stranger can put one in, and no proxy needs to take a large
// request.

namespace bioeth::ceremony {

/// One founder's messages of the last two steps. Safe to share among threads.
class Outbox {
public:
    using Letter = std::shared_ptr<const Bytes>;
    /// Asking for this step says that one needs nothing more.
    static constexpr std::uint32_t kFarewell = 0xffffffff;

    void put(unsigned recipient, std::uint32_t step, Bytes message);
    /// The recipient gets `notice` for any step that has no message.
    void close(unsigned recipient, Bytes notice);
    /// Null if there is none within `wait`.
    [[nodiscard]] Letter take(unsigned recipient, std::uint32_t step, std::chrono::milliseconds wait,
                              const std::stop_token& stop = {});
    /// Waits until the recipient has said farewell, or until the `deadline`.
    void wait_for_farewell(unsigned recipient, std::chrono::steady_clock::time_point deadline,
                           const std::stop_token& stop);

private:
    struct Tray {
        std::map<std::uint32_t, Letter> letters;
        Letter notice;
        bool has_left = false;
    };

    std::mutex mutex_;
    std::condition_variable_any changed_;
    ByFounder<Tray> trays_;
};

/// The way to the other founders' outboxes. Safe to share among threads.
class Post {
public:
    virtual ~Post() = default;

    [[nodiscard]] virtual Outbox& outbox() = 0;
    /// Waits a while, and gives null if `sender` is there but has no message yet. Errc::unreachable if it is not there,
    /// and any other Error if it must not be asked again.
    [[nodiscard]] virtual Outbox::Letter fetch(unsigned sender, std::uint32_t step, std::size_t limit,
                                               const std::stop_token& stop) = 0;
};

/// For founders in one process.
class LocalPost : public Post {
public:
    LocalPost(ByFounder<Outbox>& outboxes, unsigned self) : outboxes_{outboxes}, self_{self} {}

    Outbox& outbox() override { return outboxes_.at(self_); }
    Outbox::Letter fetch(unsigned sender, std::uint32_t step, std::size_t, const std::stop_token& stop) override {
        return outboxes_.at(sender).take(self_, step, std::chrono::milliseconds{200}, stop);
    }

private:
    ByFounder<Outbox>& outboxes_;
    unsigned self_;
};

}  // namespace bioeth::ceremony
