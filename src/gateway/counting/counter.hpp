#pragma once

#include <list>

#include "client/query/order.hpp"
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

/// Answers questions within the quota, the queue and a stranger's limits. Safe to share among threads.
class Counter {
public:
    using OnStatus = std::function<void(const Status&)>;

    Counter(const Backend& backend, std::uint64_t jobs, std::uint64_t queue, bool serves_strangers)
        : backend_{backend}, turnstile_{jobs, queue} {
        if (serves_strangers) strangers_book_.emplace(client::Book::InMemory{});
    }

    /// How many of its queries are not yet paid for.
    [[nodiscard]] std::uint64_t cost_of(const Dataset& dataset, const Panel& panel, const std::vector<Wanted>& wanted,
                                        const Visit* visit) const {
        return order_for(dataset, panel, wanted, visit).need().unpaid.size();
    }
    /// Throws QuotaError unless the quota covers so many queries, or whatever the backend does.
    void check_quota(const Dataset& dataset, std::uint64_t queries) const;
    /// One for each that is wanted. Spends nothing unless the quota and the visit's limits cover them all.
    [[nodiscard]] std::vector<Tally> count(
        const Dataset& dataset, const Panel& panel, const std::vector<Wanted>& wanted, Visit* visit,
        const OnStatus& on_status = [](const Status&) {});
    /// The account's own, where the book has every part and the dataset would still answer. It spends nothing.
    [[nodiscard]] std::vector<std::optional<Tally>> remembered(const Dataset& dataset, const Panel& panel,
                                                               const std::vector<Wanted>& wanted) const;
    /// Whether the number of people is worth a query that nobody has asked for, beside so many others. It is not where
    /// that comes out of a privacy budget, or out of a small quota.
    [[nodiscard]] bool can_spare_everyone(const Dataset& dataset, std::uint64_t other_queries) const;
    /// The account's question for the number of people in these groups, if the dataset has that number, and it is
    /// paid for or `may_pay` says so.
    [[nodiscard]] std::optional<Wanted> everyone_among(const Dataset& dataset, const Panel& panel,
                                                       const std::vector<genomics::Selection>& groups,
                                                       const std::function<bool()>& may_pay) const;
    /// Turns away the questions that have not begun.
    void close() { turnstile_.close(); }

private:
    /// Holds a request's place in the quota, from its construction to its destruction.
    class Claim {
    public:
        Claim(Counter& counter, const Dataset& dataset, const client::Order& order);
        Claim(const Claim&) = delete;
        Claim& operator=(const Claim&) = delete;
        ~Claim();

        /// What this request and the earlier ones on its quota have yet to pay for. 0 if it pays nothing itself.
        [[nodiscard]] std::uint64_t unpaid() const;

    private:
        Counter& counter_;
        protocol::DatasetId quota_group_;
        const client::Order& order_;
    };

    [[nodiscard]] client::Order order_for(const Dataset& dataset, const Panel& panel, const std::vector<Wanted>& wanted,
                                          const Visit* visit) const;

    const Backend& backend_;
    Turnstile turnstile_;
    /// Strangers' questions stay off the disk.
    std::optional<client::Book> strangers_book_;
    std::mutex mutex_;
    std::list<const Claim*> claims_;
};

}  // namespace bioeth::gateway
