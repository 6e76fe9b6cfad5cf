#pragma once

#include <thread>

#include "coprocessor/table_cache.hpp"

namespace bioeth::coprocessor {

/// What seeds, with each input itself, the new randomness that the inputs of this result get.
[[nodiscard]] Bytes rerandomization_context(const protocol::Handle& result);

/// Takes jobs from the queue and does them, from its construction to its destruction. Jobs that run at once share the
/// cores, so that none idles while one is in a single-threaded step.
class Worker {
public:
    Worker(Resources& resources, Uploads& uploads, Repair& repair, const fhe::PublicKey& public_key,
           fhe::ServerKey server_key);

private:
    void take_jobs(const JobLane& lane, const std::stop_token& stop);
    void run_job(const Job& job, const std::stop_token& stop);
    void work_on(const Job& job, const OnProgress& on_progress);
    /// The bytes that every honest coprocessor gets for this handle.
    [[nodiscard]] Bytes compute(const Job& job, const OnProgress& on_progress);
    [[nodiscard]] TableCache& cache_for(const Job& job) { return job.comes_last ? guests_tables_ : tables_; }

    Resources& resources_;
    Repair& repair_;
    const fhe::PublicKey& public_key_;
    fhe::ServerKey server_key_;
    TableCache tables_;
    /// Apart, so that a guest's table never pushes out another's.
    TableCache guests_tables_;
    std::vector<std::jthread> threads_;
};

}  // namespace bioeth::coprocessor
