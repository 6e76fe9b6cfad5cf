#pragma once

#include <optional>

#include <map>
#include <set>

#include "coprocessor/store/database.hpp"
#include "protocol/handle.hpp"

namespace bioeth::coprocessor {

/// Stored. `lookup` is in a summed table, and `search` in each hospital's, which takes a `part` for each few of them.
/// `scan` is any other result.
enum class JobKind : std::uint8_t { lookup, scan, sum, repair, search, part };

struct Job {
    /// A result's or a part's handle, the commitment to sum, or the id of the dataset to repair.
    protocol::Handle handle;
    /// Jobs take turns by this. It is zero for a contract that is no beacon.
    protocol::DatasetId dataset = {};
    JobKind kind = JobKind::scan;
    bool comes_last = false;
    /// Nobody has paid for it yet. It waits for those that somebody has, and its failure is forgotten.
    bool is_ahead = false;
    /// Operations that it needs, and that the chain may not have shown yet. All parts of one search have the same.
    Bytes recipe = {};
    std::uint64_t part = 0;
};

/// The jobs that one thread takes. A scan may run for hours and a search for minutes, so each has a lane of its own.
struct JobLane {
    enum class Work { lookups, scans, upkeep, searches, parts };

    Work work = Work::scans;
    bool comes_last = false;

    auto operator<=>(const JobLane&) const = default;
};

struct JobState {
    std::uint64_t steps_done = 0;
    std::uint64_t steps = 0;
};

/// The results that clients wait for, and the upkeep of datasets. A worker holds a job under a lease, so the job of one
/// that dies is taken up again. A result is a function of its handle, so two workers on one job only waste time.
class JobQueue {
public:
    static constexpr std::chrono::seconds kLease{10};
    /// A job that has outlived so many workers may be what kills them.
    static constexpr std::uint64_t kMostClaims = 3;
    static constexpr std::uint64_t kMostJobsPerDataset = 1000;

    explicit JobQueue(Database& database);

    /// Queues the job unless it is there. If it has failed, throws its Error once and forgets it.
    JobState request(const Job& job);
    /// For a job that nobody waits for: queues it if there is room, and after a failure once its lease has ended.
    void offer(const Job& job);

    /// For jobs that are ahead: queues those that there is room for.
    void offer_ahead(std::span<const Job> jobs);

    /// Those with a job that nobody holds.
    [[nodiscard]] std::set<JobLane> lanes_with_work();
    /// Of the jobs that nobody holds, the oldest of the dataset whose turn it is. A worker takes one part of a search
    /// at a time, which leaves the rest to other workers. A search that is ahead is left until the parts before it are
    /// done.
    [[nodiscard]] std::optional<Job> claim(const JobLane& lane = {});
    /// Further jobs of the kind and dataset of one that was just claimed, to make at most `most` with it. It leaves
    /// half of them to other workers.
    [[nodiscard]] std::vector<Job> claim_alike(const Job& job, std::size_t most);
    void renew(const protocol::Handle& handle, const JobState& state);
    /// Call after the result is stored.
    void finish(const protocol::Handle& handle) { finish_all({handle}); }
    /// With one announcement, since each wakes everybody who waits.
    void finish_all(const std::vector<protocol::Handle>& handles);
    /// For a worker that stops in good order. The claim does not count.
    void abandon(const protocol::Handle& handle);
    void report_failure(const Job& job, const Error& error);
    void forget_failure(const protocol::Handle& handle);

    [[nodiscard]] std::uint64_t length();
    /// Whether any is waiting or running.
    [[nodiscard]] bool has_jobs_of(const protocol::DatasetId& dataset);
    /// Forgets jobs that ended badly over a day before `now`, which is in seconds since 1970.
    void expire(std::uint64_t now);

private:
    void add(const Job& job);
    /// Of the free parts of `first`'s search, the one that this worker has taken most often, and so has the tables of.
    [[nodiscard]] Job most_familiar_part(Connection& sql, Job first, std::uint64_t now);

    Database& database_;
    Bytes worker_;
    std::mutex mutex_;
    std::map<protocol::DatasetId, std::map<std::uint64_t, std::uint64_t>> parts_taken_;
};

}  // namespace bioeth::coprocessor
