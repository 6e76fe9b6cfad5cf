#pragma once

#include <deque>

#include "gateway/backend.hpp"
#include "gateway/tally.hpp"
#include "gateway/turnstile.hpp"

namespace bioeth::gateway {

/// How far a question has come.
struct Status {
    /// Nothing while it waits in the queue.
    std::optional<client::QueryStep> step;
    /// The cell being asked, from 0.
    std::size_t part = 0;
    /// Within the step.
    std::uint64_t done = 0;
    std::uint64_t total = 0;
};

/// Answers questions, and pays for each cell once: also when it is asked twice at the same time, or again after a
/// failure. What it remembers stays in memory. Safe to share among threads.
class Counter {
public:
    using OnStatus = std::function<void(const Status&)>;

    Counter(const Backend& backend, std::uint64_t jobs, std::uint64_t queue)
        : backend_{backend}, turnstile_{jobs, queue} {}

    /// Carriers of the marker among `groups` that share no person. Spends nothing unless the
    /// quota covers them all. Throws QuotaError, or whatever the backend does.
    [[nodiscard]] Tally count(const Dataset& dataset, const Panel& panel, const client::Marker& marker,
                              const std::vector<genomics::Selection>& groups, const OnStatus& on_status = {});
    /// Turns away the questions that have not begun.
    void close() { turnstile_.close(); }

private:
    struct Key {
        protocol::DatasetId dataset;
        std::uint64_t created_block;
        client::Question question;

        auto operator<=>(const Key&) const = default;
    };
    struct Entry {
        bool in_hand = false;
        std::optional<Ticket> ticket;
        std::optional<client::Answer> answer;
    };
    struct Need {
        std::uint64_t unanswered = 0;
        std::uint64_t unpaid = 0;
    };

    [[nodiscard]] Need need_of(const std::vector<Key>& keys);
    [[nodiscard]] Part obtain(const Dataset& dataset, const Panel& panel, const Key& key, Watcher watcher);
    /// Waits until no other thread is asking for the cell, and then claims it unless it has been answered.
    [[nodiscard]] Entry take(const Key& key);
    void put_back(const Key& key, Entry entry);

    const Backend& backend_;
    Turnstile turnstile_;
    std::mutex mutex_;
    std::condition_variable put_back_;
    std::map<Key, Entry> entries_;
    std::deque<Key> answered_;
};

}  // namespace bioeth::gateway
