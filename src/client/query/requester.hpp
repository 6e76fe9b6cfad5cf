#pragma once

#include "client/query/opener.hpp"

namespace bioeth::client {

/// Fails as the chain would, unless the session's account may send `queries` queries to the dataset now.
void check_may_ask(const Session& session, const Dataset& dataset, std::uint64_t queries = 1);

/// Asks for one cell, from Panel::question. Policy and services are checked before any quota is spent. It always pays:
/// an Order pays once.
[[nodiscard]] Answer ask(const Session& session, const Dataset& dataset, const Panel& panel, const Question& question,
                         const QueryObserver& observer = {});

/// The same for up to Tier::most_at_once() questions. `on_answer` is one of the observer's functions as to threads.
void ask_list(const Session& session, const Dataset& dataset, const Panel& panel, std::span<const Question> questions,
              const QueryObserver& observer, const OnAnswer& on_answer);

/// The dataset of this account's query. Each beacon numbers its own queries, so `name` says which is meant.
[[nodiscard]] Dataset dataset_of_query(const Session& session, std::uint64_t query_id,
                                       const std::optional<std::string>& name);
/// Picks up an earlier query of this account's, spending no quota.
[[nodiscard]] Answer resume(const Session& session, const Dataset& dataset, std::uint64_t query_id,
                            const QueryObserver& observer = {});
/// This account's queries of the dataset among these logs, in their order. The tickets have no block hash.
[[nodiscard]] std::vector<Ticket> own_queries_in(const Session& session, const Dataset& dataset,
                                                 const std::vector<chain::Log>& logs);
/// Those that a transaction has paid for, once it is confirmed. None if it has had no effect.
[[nodiscard]] std::vector<Ticket> tickets_from(const Session& session, const Dataset& dataset, const chain::Sent& sent);
/// As resume(). Gives nothing when the ticket is void, so that the question must be asked again.
[[nodiscard]] std::optional<Answer> redeem(const Session& session, const Dataset& dataset, const Ticket& ticket,
                                           const QueryObserver& observer);

}  // namespace bioeth::client
