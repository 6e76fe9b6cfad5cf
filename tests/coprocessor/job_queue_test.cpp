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

TEST_F(Jobs, ThatAreAheadWaitForPaidOnesAndHaveTheirFailuresForgotten) {
    std::array ahead{Job{handle_of("first")}, Job{handle_of("second")}};
    for (auto& each : ahead) each.is_ahead = true;
    ahead[0].recipe = Bytes(3, 7);
    jobs.offer_ahead(ahead);
    jobs.request(job);
    EXPECT_EQ(claim(), job.handle);
    jobs.request({ahead[1].handle});
    const auto paid_since = jobs.claim().value();
    EXPECT_EQ(paid_since.handle, ahead[1].handle);
    EXPECT_FALSE(paid_since.is_ahead);

    const auto unpaid = jobs.claim().value();
    EXPECT_EQ(unpaid.recipe, ahead[0].recipe);
    jobs.report_failure(unpaid, {Errc::unreachable, "too early"});
    EXPECT_NO_THROW(jobs.request({unpaid.handle}));
    EXPECT_EQ(claim(), unpaid.handle);
}

TEST_F(Jobs, OfOneDatasetAreTakenTogetherButHalfAreLeft) {
    for (int i = 0; i < 24; ++i) jobs.request({handle_of(std::to_string(i)), dataset_id("a"), JobKind::lookup});
    jobs.request({handle_of("other"), dataset_id("b"), JobKind::lookup});
    std::map<protocol::DatasetId, std::vector<std::size_t>> sizes;
    while (const auto first = jobs.claim({JobLane::Work::lookups}))
        sizes[first->dataset].push_back(1 + jobs.claim_alike(*first, 8).size());
    EXPECT_THAT(sizes[dataset_id("a")], testing::ElementsAre(8, 8, 4, 2, 1, 1));
    EXPECT_THAT(sizes[dataset_id("b")], testing::ElementsAre(1));
}

TEST_F(Jobs, ThatArePartsOfOneSearchGoToDifferentWorkers) {
    constexpr JobLane kParts{JobLane::Work::parts};
    const auto add = [&](std::uint8_t search, std::uint64_t part) {
        jobs.request({.handle = handle_of(fmt::format("{} {}", search, part)),
                      .kind = JobKind::part,
                      .recipe = {search},
                      .part = part});
    };
    for (const std::uint64_t part : {0, 1, 2}) add(1, part);
    const auto first = claim(kParts).value();
    EXPECT_FALSE(claim(kParts));
    EXPECT_TRUE(JobQueue{*database}.claim(kParts));
    add(2, 5);
    EXPECT_EQ(jobs.claim(kParts).value().part, 5);
    jobs.finish(first);
    EXPECT_TRUE(claim(kParts));

    for (const std::uint64_t part : {4, 5}) add(3, part);
    EXPECT_EQ(jobs.claim(kParts).value().part, 5) << "it has that part's tables at hand";
}

TEST_F(Jobs, ThatSearchAheadHoldNoThreadWhileTheirPartsAreOpen) {
    constexpr JobLane kSearches{JobLane::Work::searches};
    const auto ahead = [](std::string_view name, JobKind kind) {
        return Job{.handle = handle_of(name), .kind = kind, .is_ahead = true, .recipe = to_bytes(bytes_of(name))};
    };
    const std::array two{ahead("part 1", JobKind::part), ahead("search 1", JobKind::search),
                         ahead("part 2", JobKind::part), ahead("search 2", JobKind::search)};
    jobs.offer_ahead(two);
    EXPECT_FALSE(claim(kSearches));
    jobs.finish(two[0].handle);
    EXPECT_EQ(claim(kSearches), two[1].handle);
    EXPECT_FALSE(claim(kSearches));
    jobs.request({two[3].handle});
    EXPECT_EQ(claim(kSearches), two[3].handle);
}

TEST_F(Jobs, ShowInTheLaneThatTakesThemUntilTheyAreHeld) {
    for (const auto kind :
         {JobKind::lookup, JobKind::scan, JobKind::sum, JobKind::repair, JobKind::search, JobKind::part}) {
        jobs.request({.handle = job.handle, .kind = kind, .comes_last = kind == JobKind::sum, .recipe = {1}});
        const auto lanes = jobs.lanes_with_work();
        ASSERT_EQ(lanes.size(), 1);
        EXPECT_EQ(claim(*lanes.begin()), job.handle);
        EXPECT_TRUE(jobs.lanes_with_work().empty());
        jobs.finish(job.handle);
    }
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
