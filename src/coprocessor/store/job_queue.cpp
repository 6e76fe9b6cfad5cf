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

void require_room(Connection& sql, const Job& job) {
    const auto in_lanes = "SELECT COUNT(*) FROM jobs WHERE comes_last = $1 AND " + kIsAlive;
    if (number_in(sql.run(in_lanes + " AND dataset = $2", {job.comes_last, job.dataset})) >=
        JobQueue::kMostJobsPerDataset)
        fail(Reason::too_many_jobs, JobQueue::kMostJobsPerDataset, "of this dataset");
    const auto most = job.comes_last ? kLongestQueueOfGuests : kLongestQueue;
    if (number_in(sql.run(in_lanes, {job.comes_last})) >= most)
        fail(Reason::too_many_jobs, most, job.comes_last ? "of guests" : "in all");
}

}  // namespace

JobQueue::JobQueue(Database& database) : database_{database}, worker_{random_bytes(16)} {}

void JobQueue::add(const Job& job) {
    database_.transaction([&](Connection& sql) {
        require_room(sql, job);
        // A worker stores the result before it deletes the job, so this cannot queue finished work again.
        sql.run(
            fmt::format(
                "INSERT INTO jobs (handle, created, lease, worker, steps_done, steps, failure_code, failure, dataset,"
                " kind, comes_last, turn) SELECT $1, $2, 0, $3, 0, 0, 0, $3, $4, $5, $6,"
                " COALESCE((SELECT MAX(turn) FROM jobs WHERE {} AND dataset = $4), {})"
                " WHERE NOT EXISTS (SELECT handle FROM results WHERE handle = $1) ON CONFLICT DO NOTHING",
                kIsAlive, kLastTurn),
            {job.handle, milliseconds_from_now(), Bytes{}, job.dataset, job.kind, job.comes_last});
    });
    database_.announce();
}

void JobQueue::offer(const Job& job) try {
    const auto rows = database_.run("SELECT failure_code, lease FROM jobs WHERE handle = $1", {job.handle});
    if (!rows.empty()) {
        if (number_in(rows) == 0 || from_big_endian(rows[0][1]) > milliseconds_from_now()) return;
        database_.run("DELETE FROM jobs WHERE handle = $1 AND failure_code > 0", {job.handle});
    }
    add(job);
} catch (const Error& error) {
    if (error.reason() != Reason::too_many_jobs) throw;
}

JobState JobQueue::request(const Job& job) {
    const auto rows = database_.run(
        "SELECT steps_done, steps, failure_code, failure, failure_reason, claims, lease, comes_last"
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
    if (const auto code = from_big_endian(row[2]); code != 0) {
        database_.run("DELETE FROM jobs WHERE handle = $1 AND failure_code > 0", {job.handle});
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

std::optional<Job> JobQueue::claim(const JobLane& lane) {
    constexpr std::array<std::pair<JobKind, JobKind>, 4> kKindsOfWork{{{JobKind::lookup, JobKind::lookup},
                                                                       {JobKind::scan, JobKind::scan},
                                                                       {JobKind::sum, JobKind::repair},
                                                                       {JobKind::search, JobKind::search}}};
    const auto kinds = kKindsOfWork.at(static_cast<std::size_t>(lane.work));
    std::optional<Job> job;
    database_.transaction([&](Connection& sql) {
        const auto rows = sql.run(
            fmt::format(
                "UPDATE jobs SET lease = $1, worker = $2, claims = claims + 1 WHERE handle = (SELECT handle FROM jobs"
                " WHERE {} AND lease < $3 AND comes_last = $4 AND kind BETWEEN $5 AND $6"
                " ORDER BY turn, created LIMIT 1) RETURNING handle, dataset, kind",
                kIsAlive),
            {milliseconds_from_now(kLease), worker_, milliseconds_from_now(), lane.comes_last, kinds.first,
             kinds.second});
        if (rows.empty()) return;
        const auto& row = rows[0];
        job = Job{Handle::from(row[0]), row[1].empty() ? DatasetId{} : DatasetId::from(row[1]),
                  static_cast<JobKind>(from_big_endian(row[2])), lane.comes_last};
        sql.run("UPDATE jobs SET turn = $2 WHERE dataset = $1",
                {job->dataset, number_in(sql.run("SELECT " + kLastTurn))});
    });
    return job;
}

void JobQueue::renew(const Handle& handle, const JobState& state) {
    database_.run("UPDATE jobs SET lease = $1, steps_done = $2, steps = $3 WHERE handle = $4 AND worker = $5",
                  {milliseconds_from_now(kLease), state.steps_done, state.steps, handle, worker_});
}

void JobQueue::finish(const Handle& handle) {
    database_.run("DELETE FROM jobs WHERE handle = $1", {handle});
    database_.announce();
}

void JobQueue::abandon(const Handle& handle) {
    database_.run("UPDATE jobs SET lease = 0, claims = claims - 1 WHERE handle = $1 AND worker = $2",
                  {handle, worker_});
    database_.announce();
}

void JobQueue::report_failure(const Job& job, const Error& error) {
    database_.run(
        "UPDATE jobs SET failure_code = $1, failure = $2, failure_reason = $3"
        " WHERE handle = $4 AND worker = $5 AND comes_last = $6",
        {error.code(), bytes_of(error.what()), bytes_of(error.reason_name()), job.handle, worker_, job.comes_last});
    database_.announce();
}

std::uint64_t JobQueue::length() {
    return number_in(database_.run("SELECT COUNT(*) FROM jobs WHERE " + kIsAlive));
}

void JobQueue::expire(std::uint64_t now) {
    const std::chrono::milliseconds day_before = std::chrono::seconds{now} - std::chrono::days{1};
    database_.run(fmt::format("DELETE FROM jobs WHERE NOT ({}) AND lease < $1", kIsAlive),
                  {static_cast<std::uint64_t>(day_before.count())});
}

}  // namespace bioeth::coprocessor
