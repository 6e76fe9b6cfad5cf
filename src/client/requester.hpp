#pragma once

#include "client/genotypes.hpp"
#include "client/tier.hpp"

namespace bioeth::client {

struct Answer {
    /// As released: with the noise, and 0 if that was below the floor.
    std::uint64_t count;
    std::uint64_t noise_bound;
    std::uint64_t floor;
    Release release;
    /// On a dataset that has them, unless the count is below the floor. A gene's are all zero.
    std::optional<Genotypes> genotypes = {};

    [[nodiscard]] bool is_below_floor() const { return count < floor; }
    /// The true count lies from least() to most(), both included.
    [[nodiscard]] std::uint64_t least() const { return count - std::min(count, noise_bound > 0 ? noise_bound - 1 : 0); }
    [[nodiscard]] std::uint64_t most() const { return is_below_floor() ? floor - 1 : count; }
    /// "32", or "fewer than 5".
    [[nodiscard]] std::string text() const {
        return is_below_floor() ? fmt::format("fewer than {}", floor) : std::to_string(count);
    }
};

/// Fails as the chain would, unless the session's account may send `queries` queries to the dataset now.
void check_may_ask(const Session& session, const Dataset& dataset, std::uint64_t queries = 1);

/// Asks for one cell, from Panel::question. Policy and services are checked before any quota is spent. A later failure
/// says how to resume.
[[nodiscard]] Answer ask(const Session& session, const Dataset& dataset, const Panel& panel, const Question& question,
                         const QueryObserver& observer = {});

/// The dataset of this account's query. Each beacon numbers its own queries, so `name` says which is meant.
[[nodiscard]] Dataset dataset_of_query(const Session& session, std::uint64_t query_id,
                                       const std::optional<std::string>& name);
/// Picks up an earlier query of this account's, spending no quota.
[[nodiscard]] Answer resume(const Session& session, const Dataset& dataset, std::uint64_t query_id,
                            const QueryObserver& observer = {});

}  // namespace bioeth::client
