#pragma once

#include <thread>

#include "coprocessor/compute/evaluator.hpp"
#include "coprocessor/compute/pad_selectors.hpp"
#include "coprocessor/compute/table_cache.hpp"
#include "coprocessor/follow/follower.hpp"
#include "core/progress.hpp"
#include "service/metrics.hpp"

namespace bioeth::coprocessor {

/// What seeds, with each input itself, the new randomness that the inputs of this result get. A pad is
/// prepared before it has a result, so its own handle serves.
[[nodiscard]] Bytes rerandomization_context(const protocol::Handle& result);

/// Takes jobs from the queue and does them, from its construction to its destruction. Jobs that run at once share the
/// cores, so that none idles while one is in a single-threaded step.
class Worker {
public:
    /// It does `jobs` at once in each JobLane, besides one that comes last.
    Worker(const ChainView& view, Stores& stores, Follower& follower, service::Metrics& metrics, Uploads& uploads,
           Repair& repair, const fhe::PublicKey& public_key, fhe::ServerKey server_key, unsigned jobs);

    /// Makes the selectors of a pad whose proof holds.
    void prepare_pad(const protocol::InputRequest& pad);

private:
    [[nodiscard]] fhe::Selectors selectors_of_pad(const protocol::Handle& pad, const TableKind& kind,
                                                  const protocol::TableShape& shape);
    /// Fetches it if need be.
    [[nodiscard]] InputPlace place_of(const protocol::Handle& input, const OnProgress& on_progress);
    /// Re-randomised for the job's result.
    [[nodiscard]] fhe::CompactList list_for(const Job& job, const protocol::Handle& list) const;
    /// Waits for the tables and the question, and returns the lookup itself.
    [[nodiscard]] std::function<fhe::Integer()> load_lookup(const Job& job, const protocol::Handle& answer,
                                                            const Operation& query, const OnProgress& on_progress);
    void take_jobs(const JobLane& lane, const std::stop_token& stop);
    void run_job(const Job& job, const std::stop_token& stop);
    void work_on(const Job& job, const OnProgress& on_progress);
    /// Clients are refused before they pay. This stops one that goes round that, as with an input of another dataset.
    void check_roster(const protocol::DatasetId& id, const OnProgress& on_progress);
    /// The bytes that every honest coprocessor gets for this handle.
    [[nodiscard]] Bytes compute(const Job& job, const OnProgress& on_progress);
    template <typename Work>
    auto timed(std::string_view step, const Work& work) {
        const Stopwatch stopwatch;
        auto result = work();
        metrics_.time_step(step, stopwatch.seconds());
        return result;
    }
    [[nodiscard]] TableCache& cache_for(const Job& job) { return job.comes_last ? guests_tables_ : tables_; }

    const ChainView& view_;
    Stores& stores_;
    Follower& follower_;
    service::Metrics& metrics_;
    Repair& repair_;
    const fhe::PublicKey& public_key_;
    fhe::ServerKey server_key_;
    TableCache tables_;
    /// Apart, so that a guest's table never pushes out another's.
    TableCache guests_tables_;
    PadSelectors pads_;
    std::vector<std::jthread> threads_;
};

}  // namespace bioeth::coprocessor
