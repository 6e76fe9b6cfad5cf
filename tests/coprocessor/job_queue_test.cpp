#include "coprocessor/store/job_queue.hpp"

#include "core/clock.hpp"
#include "core/reason.hpp"
#include "fixture.hpp"

namespace bioeth::coprocessor {
namespace {

using protocol::dataset_id;

class Jobs : public Store {
protected:
    std::optional<Handle> claim(const JobLane& lane = {}) {
        const auto claimed = jobs.claim(lane);
        return claimed ? std::optional{claimed->handle} : std::nullopt;
    }
    void end_leases(std::uint64_t milliseconds_ago = 1) {
        database->run("UPDATE jobs SET lease = $1", {unix_milliseconds() - milliseconds_ago});
    }

    JobQueue jobs{*database};
    const Job job{handle_of("job")};
};

TEST_F(Jobs, GoToOneWorkerUntilItsLeaseEnds) {
    JobQueue second{*database};
    jobs.request(job);
    EXPECT_EQ(claim(), job.handle);
    EXPECT_FALSE(second.claim());
    jobs.renew(job.handle, {3, 10});
    EXPECT_EQ(second.request(job).steps_done, 3);

    end_leases();
    EXPECT_TRUE(second.claim());
    jobs.report_failure(job, {Errc::internal, "from a worker that has lost the job"});
    second.report_failure(job, {Errc::unreachable, "the cause", Reason::not_held});
    const auto failure = error_of([&] { jobs.request(job); });
    EXPECT_STREQ(failure.what(), "the cause");
    EXPECT_EQ(failure.reason(), Reason::not_held);
    EXPECT_EQ(jobs.request(job).steps_done, 0) << "asking again starts afresh";
}

TEST_F(Jobs, AreGivenUpAfterThreeDeathsAndGetOneMoreTryAnHourLater) {
    jobs.request(job);
    for (int stops = 0; stops < 5; ++stops) jobs.abandon(claim().value());
    for (int deaths = 0; deaths < 3; ++deaths) {
        EXPECT_EQ(claim(), job.handle);
        EXPECT_NO_THROW(jobs.request(job));
        end_leases();
    }
    for (int asked = 0; asked < 2; ++asked) EXPECT_EQ(error_of([&] { jobs.request(job); }).reason_name(), "JobGivenUp");
    EXPECT_FALSE(claim());
    EXPECT_EQ(jobs.length(), 0);

    end_leases(3'601'000);
    EXPECT_FALSE(claim()) << "until somebody asks";
    jobs.request(job);
    EXPECT_EQ(claim(), job.handle);
    end_leases();
    EXPECT_EQ(error_of([&] { jobs.request(job); }).reason_name(), "JobGivenUp");
}

TEST_F(Jobs, TakeTurnsByDataset) {
    for (const std::string name : {"a1", "a2", "a3", "b1", "b2", "c1"})
        jobs.request({handle_of(name), dataset_id(name.substr(0, 1))});
    std::vector<protocol::DatasetId> order;
    while (const auto next = jobs.claim()) order.push_back(next->dataset);
    EXPECT_THAT(order, testing::ElementsAre(dataset_id("a"), dataset_id("b"), dataset_id("c"), dataset_id("a"),
                                            dataset_id("b"), dataset_id("a")));
}

TEST_F(Jobs, KeepToTheirLanes) {
    jobs.request({handle_of("guest"), dataset_id("a"), JobKind::lookup, true});
    jobs.request({handle_of("scan"), dataset_id("b"), JobKind::scan});
    jobs.request({handle_of("lookup"), dataset_id("c"), JobKind::lookup});
    jobs.request({handle_of("repair"), dataset_id("b"), JobKind::repair});
    using enum JobLane::Work;
    EXPECT_EQ(claim({lookups}), handle_of("lookup"));
    EXPECT_FALSE(claim({lookups}));
    EXPECT_EQ(claim({upkeep}), handle_of("repair"));
    EXPECT_EQ(claim({scans}), handle_of("scan"));
    EXPECT_FALSE(claim({scans, true}));
    EXPECT_EQ(claim({lookups, true}), handle_of("guest"));
}

TEST_F(Jobs, MoveUpWhenSomebodyWithMoreRightAsks) {
    auto replayed = job;
    replayed.comes_last = true;
    jobs.request(replayed);
    EXPECT_TRUE(claim({.comes_last = true}));
    jobs.request(job);
    EXPECT_EQ(claim(), job.handle);
    jobs.report_failure(replayed, {Errc::refused, "too large for a guest"});
    EXPECT_NO_THROW(jobs.request(job));
}

TEST_F(Jobs, ThatAreOnlyOfferedRestAfterAFailure) {
    jobs.offer(job);
    jobs.report_failure(jobs.claim().value(), {Errc::unreachable, "no peer has it"});
    jobs.offer(job);
    EXPECT_FALSE(claim());
    end_leases();
    jobs.offer(job);
    EXPECT_EQ(claim(), job.handle);
}

TEST_F(Jobs, OfOneDatasetOrOfGuestsLeaveRoomForOthers) {
    const auto guest = [](const std::string& name, const std::string& dataset) {
        return Job{handle_of(name), dataset_id(dataset), JobKind::scan, true};
    };
    database->run("PRAGMA synchronous = OFF");
    for (std::uint64_t i = 0; i < JobQueue::kMostJobsPerDataset; ++i) jobs.request(guest(std::to_string(i), "a"));
    EXPECT_THAT(error_of([&] { jobs.request(guest("more", "a")); }).what(), HasSubstr("1000 jobs of this dataset"));
    EXPECT_THAT(error_of([&] { jobs.request(guest("more", "b")); }).what(), HasSubstr("1000 jobs of guests"));
    jobs.request(job);
    EXPECT_EQ(claim(), job.handle);
}

}  // namespace
}  // namespace bioeth::coprocessor
