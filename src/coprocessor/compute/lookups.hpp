#pragma once

#include "coprocessor/compute/recipe.hpp"
#include "coprocessor/compute/table_cache.hpp"
#include "service/metrics.hpp"

namespace bioeth::coprocessor {

/// What seeds, with each input itself, the new randomness that it gets before it is computed with.
[[nodiscard]] Bytes rerandomization_context(const protocol::Handle& handle);

/// Answers questions from a dataset's tables. Safe to share among threads.
class Lookups {
public:
    /// It refers to all its arguments.
    Lookups(const ChainView& view, Stores& stores, service::Metrics& metrics, Uploads& uploads, Repair& repair,
            fhe::SelectorKeys keys);

    /// For a job of the kind `sum`.
    void prepare(const Job& job, const OnProgress& on_progress);

    /// One for each recipe of a lookup, all of one dataset. A search waits for its parts, which any worker may take.
    [[nodiscard]] std::vector<fhe::Integer> answer(std::span<const Recipe> lookups, bool comes_last,
                                                   const OnProgress& on_progress);

    /// What to store for a job of the kind `part`.
    [[nodiscard]] Bytes search_part(const Job& job, const OnProgress& on_progress);

private:
    /// What lookups wait for before they compute.
    struct Loaded {
        const TableKind& kind;
        Tables tables;
        std::vector<std::vector<fhe::InputLwe>> questions;
    };

    [[nodiscard]] TableCache& cache_for(bool comes_last) { return comes_last ? guests_tables_ : tables_; }
    [[nodiscard]] Loaded load(std::span<const Recipe> lookups, bool comes_last, const OnProgress& on_progress);
    [[nodiscard]] std::vector<fhe::Selectors> selectors_for(const Loaded& loaded);
    /// The parts of a search follow one another, so its selectors are kept for a while.
    [[nodiscard]] fhe::Selectors kept_selectors(const protocol::Handle& answer, const Loaded& loaded);
    [[nodiscard]] std::vector<fhe::Integer> await_parts(const std::vector<Job>& parts, const OnProgress& on_progress);

    const ChainView& view_;
    Stores& stores_;
    service::Metrics& metrics_;
    Repair& repair_;
    fhe::SelectorKeys keys_;
    TableCache tables_;
    /// Apart, so that a guest's table never pushes out another's.
    TableCache guests_tables_;
    std::mutex mutex_;
    /// By answer and the tables' size, the newest first.
    std::list<std::pair<std::pair<protocol::Handle, std::uint64_t>, fhe::Selectors>> kept_;
};

}  // namespace bioeth::coprocessor
