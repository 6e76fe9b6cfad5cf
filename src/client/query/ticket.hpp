#pragma once

#include "client/query/requester.hpp"

namespace bioeth::client {

/// A query that is paid for. A reorganisation could give its id to another question, so it names a block that holds
/// the query or follows it.
struct Ticket {
    std::uint64_t query_id;
    std::uint64_t block;
    Digest block_hash;
};

struct Watcher {
    std::function<void(QueryStep)> on_step = [](QueryStep) {};
    OnProgress on_progress = [](std::uint64_t, std::uint64_t) {};
    std::function<void(const Ticket&)> on_paid = [](const Ticket&) {};
};

/// As ask_list(), with a ticket for the watcher for each question in order, once they are paid for.
[[nodiscard]] std::vector<Answer> ask_with_tickets(const Session& session, const Dataset& dataset, const Panel& panel,
                                                   std::span<const Question> questions, std::optional<Pad> pad,
                                                   const Watcher& watcher);

/// Spends no quota. Gives nothing when the ticket is void, so that the question must be asked again.
[[nodiscard]] std::optional<Answer> redeem(const Session& session, const Dataset& dataset, const Ticket& ticket,
                                           const Watcher& watcher);

}  // namespace bioeth::client
