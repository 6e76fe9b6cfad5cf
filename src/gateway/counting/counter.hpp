#pragma once

#include <deque>
#include <list>

#include "gateway/access/public_limits.hpp"
#include "gateway/access/turnstile.hpp"
#include "gateway/counting/backend.hpp"
#include "gateway/counting/tally.hpp"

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

/// The carriers of a marker among groups that share no person. Each group is a query.
struct Wanted {
    client::Marker marker;
    std::vector<genomics::Selection> groups;
};

/// Answers questions, and pays for each cell once: also when it is asked twice at the same time, or again after a
/// failure. What it remembers stays in memory. Safe to share among threads.
class Counter {
public:
    using OnStatus = std::function<void(const Status&)>;

    Counter(const Backend& backend, std::uint64_t jobs, std::uint64_t queue)
        : backend_{backend}, turnstile_{jobs, queue} {}

    /// How many of its queries are not yet paid for.
    [[nodiscard]] std::uint64_t cost_of(const Dataset& dataset, const Panel& panel, const std::vector<Wanted>& wanted,
                                        const Visit* visit);
    /// Throws QuotaError unless the quota covers so many queries, or whatever the backend does.
    void check_quota(const Dataset& dataset, std::uint64_t queries) const;
    /// One for each that is wanted. Spends nothing unless the quota and the visit's limits cover them all.
    [[nodiscard]] std::vector<Tally> count(const Dataset& dataset, const Panel& panel,
                                           const std::vector<Wanted>& wanted, Visit* visit,
                                           const OnStatus& on_status = {});
    /// Turns away the questions that have not begun.
    void close() { turnstile_.close(); }

private:
    struct Key {
        protocol::DatasetId dataset;
        std::uint64_t created_block;
        client::Question question;
        /// A stranger's address. A free answer would show it what others have asked, so each has its own.
        std::string visitor;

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

    /// Holds a request's place in the quota, from its construction to its destruction.
    class Claim {
    public:
        Claim(Counter& counter, const Dataset& dataset, const std::vector<Key>& keys);
        Claim(const Claim&) = delete;
        Claim& operator=(const Claim&) = delete;
        ~Claim();

        /// What this request and the earlier ones on its quota have yet to pay for. 0 if it pays nothing itself.
        [[nodiscard]] std::uint64_t unpaid() const { return unpaid_; }

    private:
        Counter& counter_;
        protocol::DatasetId quota_group_;
        const std::vector<Key>& keys_;
        std::uint64_t unpaid_ = 0;
    };

    [[nodiscard]] static std::vector<Key> keys_of(const Dataset& dataset, const Panel& panel,
                                                  const std::vector<Wanted>& wanted, const Visit* visit);
    [[nodiscard]] Need need_of(const std::vector<Key>& keys);
    /// The answer for the first key, and for as many after it as are paid for with it. `status` is that of the first.
    [[nodiscard]] std::vector<Part> obtain(const Dataset& dataset, const Panel& panel, std::span<const Key> keys,
                                           Visit* visit, Status status, const OnStatus& on_status);
    /// Waits until no other thread is asking for the cell, and then claims it unless it has been answered.
    [[nodiscard]] Entry take(const Key& key);
    /// Claims a cell only if nothing is known of it, and never waits.
    [[nodiscard]] bool take_if_new(const Key& key);
    void put_back(const Key& key, Entry entry);

    const Backend& backend_;
    Turnstile turnstile_;
    std::mutex mutex_;
    std::condition_variable put_back_;
    std::map<Key, Entry> entries_;
    std::deque<Key> answered_;
    std::list<const Claim*> claims_;
};

}  // namespace bioeth::gateway
