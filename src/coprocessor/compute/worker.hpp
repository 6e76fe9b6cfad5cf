#pragma once

#include <thread>

#include "coprocessor/compute/evaluator.hpp"
#include "coprocessor/compute/lookups.hpp"
#include "coprocessor/follow/follower.hpp"

namespace bioeth::coprocessor {

/// Takes jobs from the queue and does them, from its construction to its destruction. Jobs that run at once share the
/// cores, so that none idles while one is in a single-threaded step.
class Worker {
public:
    /// It has `jobs` threads in each JobLane, besides one that comes last.
    Worker(const ChainView& view, Stores& stores, Follower& follower, service::Metrics& metrics, Uploads& uploads,
           Repair& repair, const fhe::PublicKey& public_key, fhe::ServerKey server_key, unsigned jobs);

private:
    /// One job, or several lookups in one dataset, which share their reading of the keys.
    using Batch = std::span<const Job>;

    /// Any news wakes every thread, and most have nothing to do. So they share one look at the queue.
    [[nodiscard]] bool has_work(const JobLane& lane, std::uint64_t news);
    void take_jobs(const JobLane& lane, const std::stop_token& stop);
    /// Holds the jobs' leases while it settles them.
    void run(Batch jobs, const std::stop_token& stop);
    /// Finishes the jobs, or reports why not. False if several have failed together, and are still open.
    bool settle(Batch jobs, const OnProgress& on_progress, const std::stop_token& stop);
    void work_on(Batch jobs, const OnProgress& on_progress);
    /// Clients are refused before they pay. This stops one that goes round that, as with an input of another dataset.
    void check_roster(const protocol::DatasetId& id, const OnProgress& on_progress);
    [[nodiscard]] Plan plan_for(const Job& job, const OnProgress& on_progress);
    /// Stores the bytes that every honest coprocessor gets for each handle.
    void compute(Batch jobs, const OnProgress& on_progress);

    const ChainView& view_;
    Stores& stores_;
    Follower& follower_;
    service::Metrics& metrics_;
    Repair& repair_;
    const fhe::PublicKey& public_key_;
    fhe::ServerKey server_key_;
    Lookups lookups_;
    struct Look {
        std::uint64_t news;
        Stopwatch age;
        std::set<JobLane> lanes;
    };
    std::mutex looking_;
    std::optional<Look> last_look_;
    std::vector<std::jthread> threads_;
};

}  // namespace bioeth::coprocessor
