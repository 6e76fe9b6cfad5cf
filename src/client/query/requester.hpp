#pragma once

#include "client/query/answer.hpp"

namespace bioeth::client {

/// Fails as the chain would, unless the session's account may send `queries` queries to the dataset now.
void check_may_ask(const Session& session, const Dataset& dataset, std::uint64_t queries = 1);

/// Asks for one cell, from Panel::question. Policy and services are checked before any quota is spent. A later failure
/// says how to resume.
[[nodiscard]] Answer ask(const Session& session, const Dataset& dataset, const Panel& panel, const Question& question,
                         const QueryObserver& observer = {});

/// The same for up to Tier::most_at_once() questions, which are paid for together. `pad` is for a single one.
[[nodiscard]] std::vector<Answer> ask_list(const Session& session, const Dataset& dataset, const Panel& panel,
                                           std::span<const Question> questions, std::optional<Pad> pad,
                                           const QueryObserver& observer = {});

/// The dataset of this account's query. Each beacon numbers its own queries, so `name` says which is meant.
[[nodiscard]] Dataset dataset_of_query(const Session& session, std::uint64_t query_id,
                                       const std::optional<std::string>& name);
/// Picks up an earlier query of this account's, spending no quota.
[[nodiscard]] Answer resume(const Session& session, const Dataset& dataset, std::uint64_t query_id,
                            const QueryObserver& observer = {});
/// The same. Gives nothing when the ticket is void, so that the question must be asked again.
[[nodiscard]] std::optional<Answer> redeem(const Session& session, const Dataset& dataset, const Ticket& ticket,
                                           const QueryObserver& observer);

}  // namespace bioeth::client
