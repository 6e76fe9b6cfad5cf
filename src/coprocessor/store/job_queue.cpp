#include "coprocessor/store/job_queue.hpp"

#include "core/clock.hpp"
#include "core/reason.hpp"
#include "core/secret.hpp"

namespace bioeth::coprocessor {
namespace {

using protocol::DatasetId;
using protocol::Handle;

constexpr std::uint64_t kLongestQueue = 10'000;
constexpr std::uint64_t kLongestQueueOfGuests = 1000;
constexpr std::chrono::hours kRestAfterGivingUp{1};

const std::string kIsAlive = fmt::format("failure_code = 0 AND claims < {}", JobQueue::kMostClaims);
const std::string kLastTurn = "(SELECT COALESCE(MAX(turn), 0) + 1 FROM jobs)";

std::uint64_t milliseconds_from_now(std::chrono::milliseconds delay = {}) {
    return unix_milliseconds() + static_cast<std::uint64_t>(delay.count());
}

/// For each JobLane::Work, its first and its last kind.
constexpr std::array<std::pair<JobKind, JobKind>, 5> kKindsOfWork{{{JobKind::lookup, JobKind::lookup},
                                                                   {JobKind::scan, JobKind::scan},
                                                                   {JobKind::sum, JobKind::repair},
                                                                   {JobKind::search, JobKind::search},
                                                                   {JobKind::part, JobKind::part}}};
const std::string kJobFields = "handle, dataset, kind, comes_last, is_ahead, recipe, part";

Job job_of(const Row& row) {
    return {Handle::from(row[0]),
            row[1].empty() ? DatasetId{} : DatasetId::from(row[1]),
            static_cast<JobKind>(from_big_endian(row[2])),
            from_big_endian(row[3]) != 0,
            from_big_endian(row[4]) != 0,
            row[5],
            from_big_endian(row[6])};
}

/// Jobs that are ahead have as much room again, so that they never keep a paid one out.
void require_room(Connection& sql, const Job& job) {
    const auto in_lanes = "SELECT COUNT(*) FROM jobs WHERE comes_last = $1 AND is_ahead = $2 AND " + kIsAlive;
    if (number_in(sql.run(in_lanes + " AND dataset = $3", {job.comes_last, job.is_ahead, job.dataset})) >=
        JobQueue::kMostJobsPerDataset)
        fail(Reason::too_many_jobs, JobQueue::kMostJobsPerDataset, "of this dataset");
    const auto most = job.comes_last ? kLongestQueueOfGuests : kLongestQueue;
    if (number_in(sql.run(in_lanes, {job.comes_last, job.is_ahead})) >= most)
        fail(Reason::too_many_jobs, most, job.comes_last ? "of guests" : "in all");
}

void insert_job(Connection& sql, const Job& job, std::uint64_t created) {
    require_room(sql, job);
    // A worker stores the result before it deletes the job, so this cannot queue finished work again.
    sql.run(fmt::format("INSERT INTO jobs ({}, created, lease, worker, steps_done, steps, failure_code, failure, turn)"
                        " SELECT $1, $2, $3, $4, $5, $6, $7, $8, 0, $9, 0, 0, 0, $9,"
                        " COALESCE((SELECT MAX(turn) FROM jobs WHERE {} AND dataset = $2), {})"
                        " WHERE NOT EXISTS (SELECT handle FROM results WHERE handle = $1) ON CONFLICT DO NOTHING",
                        kJobFields, kIsAlive, kLastTurn),
            {job.handle, job.dataset, job.kind, job.comes_last, job.is_ahead, job.recipe, job.part, created, Bytes{}});
}

}  // namespace

JobQueue::JobQueue(Database& database) : database_{database}, worker_{random_bytes(16)} {}

void JobQueue::add(const Job& job) {
    database_.transaction([&](Connection& sql) { insert_job(sql, job, milliseconds_from_now()); });
    database_.announce();
}

void JobQueue::offer_ahead(std::span<const Job> jobs) {
    database_.transaction([&](Connection& sql) {
        try {
            // A list's answers are wanted in its order.
            for (auto created = milliseconds_from_now(); const auto& job : jobs) insert_job(sql, job, created++);
        } catch (const Error& error) {
            if (error.reason() != Reason::too_many_jobs) throw;
        }
    });
    database_.announce();
}

void JobQueue::offer(const Job& job) try {
    const auto rows = database_.run("SELECT failure_code, lease FROM jobs WHERE handle = $1", {job.handle});
    if (!rows.empty()) {
        if (number_in(rows) == 0 || from_big_endian(rows[0][1]) > milliseconds_from_now()) return;
        forget_failure(job.handle);
    }
    add(job);
} catch (const Error& error) {
    if (error.reason() != Reason::too_many_jobs) throw;
}

JobState JobQueue::request(const Job& job) {
    const auto rows = database_.run(
        "SELECT steps_done, steps, failure_code, failure, failure_reason, claims, lease, comes_last, is_ahead"
        " FROM jobs WHERE handle = $1",
        {job.handle});
    if (rows.empty()) {
        add(job);
        return {};
    }
    const auto& row = rows[0];
    if (!job.comes_last && from_big_endian(row[7]) != 0) {
        // Somebody with less right to it has asked first. A worker that has it may go on, and another starts too.
        database_.run(
            "UPDATE jobs SET comes_last = 0, dataset = $2, kind = $3, lease = 0, worker = $4, failure_code = 0,"
            " claims = 0 WHERE handle = $1 AND comes_last = 1",
            {job.handle, job.dataset, job.kind, Bytes{}});
        database_.announce();
        return {};
    }
    if (from_big_endian(row[8]) != 0) database_.run("UPDATE jobs SET is_ahead = 0 WHERE handle = $1", {job.handle});
    if (const auto code = from_big_endian(row[2]); code != 0) {
        forget_failure(job.handle);
        throw Error::named(static_cast<Errc>(code), std::string{text_of(row[3])}, std::string{text_of(row[4])});
    }
    const auto lease = from_big_endian(row[6]);
    if (from_big_endian(row[5]) >= kMostClaims && lease < milliseconds_from_now()) {
        if (lease > milliseconds_from_now(-kRestAfterGivingUp)) fail(Reason::job_given_up, kMostClaims);
        // The workers may have died of something else, and the query is paid for.
        database_.run("UPDATE jobs SET claims = $2 WHERE handle = $1 AND lease = $3",
                      {job.handle, kMostClaims - 1, lease});
        database_.announce();
    }
    return {from_big_endian(row[0]), from_big_endian(row[1])};
}

Job JobQueue::most_familiar_part(Connection& sql, Job first, std::uint64_t now) {
    const std::lock_guard lock{mutex_};
    auto& taken = parts_taken_[first.dataset];
    for (const auto& row :
         sql.run(fmt::format("SELECT {} FROM jobs WHERE {} AND lease < $1 AND recipe = $2 AND kind = $3"
                             " AND comes_last = $4 ORDER BY part",
                             kJobFields, kIsAlive),
                 {now, first.recipe, first.kind, first.comes_last})) {
        if (auto other = job_of(row); taken[other.part] > taken[first.part]) first = std::move(other);
    }
    ++taken[first.part];
    return first;
}

std::set<JobLane> JobQueue::lanes_with_work() {
    std::set<JobLane> lanes;
    for (const auto& row : database_.run("SELECT DISTINCT kind, comes_last FROM jobs WHERE lease < $1 AND " + kIsAlive,
                                         {milliseconds_from_now()})) {
        const auto kinds = std::ranges::lower_bound(kKindsOfWork, static_cast<JobKind>(from_big_endian(row[0])), {},
                                                    &std::pair<JobKind, JobKind>::second);
        lanes.insert({static_cast<JobLane::Work>(kinds - kKindsOfWork.begin()), from_big_endian(row[1]) != 0});
    }
    return lanes;
}

std::optional<Job> JobQueue::claim(const JobLane& lane) {
    const auto kinds = kKindsOfWork.at(static_cast<std::size_t>(lane.work));
    const auto next = fmt::format(
        "SELECT {2} FROM jobs WHERE {0} AND lease < $1 AND comes_last = $2 AND kind BETWEEN $3 AND $4"
        " AND (kind <> $5 OR recipe NOT IN"
        " (SELECT recipe FROM jobs WHERE kind = $5 AND worker = $6 AND lease >= $1 AND failure_code = 0))"
        " AND (kind <> {1} OR is_ahead = 0 OR NOT EXISTS"
        " (SELECT handle FROM jobs AS parts"
        " WHERE kind = $5 AND is_ahead = 1 AND dataset = jobs.dataset AND created < jobs.created))"
        " ORDER BY is_ahead, turn, created LIMIT 1",
        kIsAlive, static_cast<int>(JobKind::search), kJobFields);
    const auto now = milliseconds_from_now();
    const std::vector<Parameter> values{now, lane.comes_last, kinds.first, kinds.second, JobKind::part, worker_};

    std::optional<Job> job;
    database_.transaction([&](Connection& sql) {
        const auto first = sql.run(next, values);
        if (first.empty()) return;
        job = job_of(first[0]);
        if (job->kind == JobKind::part) job = most_familiar_part(sql, *job, now);
        sql.run("UPDATE jobs SET lease = $1, worker = $2, claims = claims + 1 WHERE handle = $3",
                {milliseconds_from_now(kLease), worker_, job->handle});
        sql.run("UPDATE jobs SET turn = $2 WHERE dataset = $1",
                {job->dataset, number_in(sql.run("SELECT " + kLastTurn))});
    });
    return job;
}

std::vector<Job> JobQueue::claim_alike(const Job& job, std::size_t most) {
    // One that a worker has died with stays alone, or it could take the others with it.
    const std::string alike =
        " FROM jobs WHERE claims = 0 AND failure_code = 0 AND dataset = $1 AND kind = $2 AND comes_last = $3";
    const auto waiting = number_in(database_.run("SELECT COUNT(*)" + alike, {job.dataset, job.kind, job.comes_last}));
    const auto share = std::min<std::uint64_t>(waiting / 2, most - 1);
    std::vector<Job> jobs;
    if (share == 0) return jobs;
    database_.transaction([&](Connection& sql) {
        for (const auto& row :
             sql.run(fmt::format("UPDATE jobs SET lease = $4, worker = $5, claims = 1 WHERE handle IN"
                                 " (SELECT handle{} ORDER BY is_ahead, created LIMIT $6) RETURNING {}",
                                 alike, kJobFields),
                     {job.dataset, job.kind, job.comes_last, milliseconds_from_now(kLease), worker_, share}))
            jobs.push_back(job_of(row));
    });
    return jobs;
}

void JobQueue::renew(const Handle& handle, const JobState& state) {
    database_.run("UPDATE jobs SET lease = $1, steps_done = $2, steps = $3 WHERE handle = $4 AND worker = $5",
                  {milliseconds_from_now(kLease), state.steps_done, state.steps, handle, worker_});
}

void JobQueue::finish_all(const std::vector<Handle>& handles) {
    database_.transaction([&](Connection& sql) {
        for (const auto& handle : handles) sql.run("DELETE FROM jobs WHERE handle = $1", {handle});
    });
    database_.announce();
}

void JobQueue::abandon(const Handle& handle) {
    database_.run("UPDATE jobs SET lease = 0, claims = claims - 1 WHERE handle = $1 AND worker = $2",
                  {handle, worker_});
    database_.announce();
}

void JobQueue::report_failure(const Job& job, const Error& error) {
    // It may only have been too early. Whoever pays has it tried again.
    if (job.is_ahead) return finish(job.handle);
    database_.run(
        "UPDATE jobs SET failure_code = $1, failure = $2, failure_reason = $3"
        " WHERE handle = $4 AND worker = $5 AND comes_last = $6",
        {error.code(), bytes_of(error.what()), bytes_of(error.reason_name()), job.handle, worker_, job.comes_last});
    database_.announce();
}

void JobQueue::forget_failure(const Handle& handle) {
    database_.run("DELETE FROM jobs WHERE handle = $1 AND failure_code > 0", {handle});
}

std::uint64_t JobQueue::length() {
    return number_in(database_.run("SELECT COUNT(*) FROM jobs WHERE " + kIsAlive));
}

bool JobQueue::has_jobs_of(const DatasetId& dataset) {
    return !database_.run("SELECT handle FROM jobs WHERE dataset = $1 AND " + kIsAlive + " LIMIT 1", {dataset}).empty();
}

void JobQueue::expire(std::uint64_t now) {
    const std::chrono::milliseconds day_before = std::chrono::seconds{now} - std::chrono::days{1};
    database_.run(fmt::format("DELETE FROM jobs WHERE NOT ({}) AND lease < $1", kIsAlive),
                  {static_cast<std::uint64_t>(day_before.count())});
}

}  // namespace bioeth::coprocessor
