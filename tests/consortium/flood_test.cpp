#include "network/flood.hpp"

#include "helpers.hpp"

namespace bioeth::test {
namespace {

using testing::Contains;
using testing::Key;

TEST(Flood, LeavesEveryHonestQueryRightAndTheCoprocessorWithinItsBounds) {
    constexpr double kSeconds = 120;
    constexpr double kMegabyte = 1e6;
    // docs/operations.md states both.
    constexpr double kMostMemory = 400 * kMegabyte;
    constexpr double kMostStored = (Flood::kGuestMegabytes + 10) * kMegabyte;
    constexpr double kResultBytes = 0.6 * kMegabyte;

    // A busy machine cannot send requests as fast as the default allows.
    auto plan = Flood::plan();
    auto& options = plan.coprocessors[0][0];
    options.insert(options.end(), {"--request-rate", "10"});
    Consortium consortium{plan};
    const auto& people = consortium.people();
    const auto coprocessor = consortium.endpoint("coprocessor-1");
    const auto name = people.publish({}, 2);
    const auto right = plain_count(kVariant, 2);
    ASSERT_EQ(people.count(name, kVariant), right);
    const auto memory_before = metric(coprocessor, "process_resident_memory_bytes");
    const auto stored_before = metric(coprocessor, "bioeth_store_bytes");

    Flood flood{consortium};
    std::atomic<double> most_memory = 0;
    std::jthread watcher{[&](const std::stop_token& stop) {
        for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds{200}))
            most_memory = std::max(most_memory.load(), metric(coprocessor, "process_resident_memory_bytes"));
    }};
    flood.start();
    int queries = 0;
    for (const Stopwatch stopwatch; stopwatch.seconds() < kSeconds; ++queries)
        EXPECT_EQ(people.count(name, kVariant), right);
    const auto outcomes = flood.stop();
    watcher = {};

    const auto stored = metric(coprocessor, "bioeth_store_bytes") - stored_before;
    for (const auto& [outcome, times] : outcomes) fmt::print("{:>6} {}\n", times, outcome);
    fmt::print("{} honest queries; memory grew by {:.0f} MB at most, and the store by {:.0f} MB\n", queries,
               (most_memory - memory_before) / kMegabyte, stored / kMegabyte);
    EXPECT_LT(most_memory - memory_before, kMostMemory);
    EXPECT_LT(stored, kMostStored + queries * kResultBytes);
    EXPECT_LE(metric(coprocessor, "bioeth_guest_bytes"), Flood::kGuestMegabytes * kMegabyte);
    for (const auto* outcome :
         {"graph: NotReleased", "own query: ok", "unpaid question: ok", "junk file: NotADictionary", "dictionary: ok",
          "dictionary: GuestStoreFull", "download: ok", "bad proof: BadProof", "bad proof: TooManyBadProofs",
          "good proof: ok", "good proof: RateLimited", "question: RateLimited", "copy: NotAPeer",
          "one connection more: RateLimited"}) {
        EXPECT_THAT(outcomes, Contains(Key(outcome)));
    }
    for (const auto* outcome : {"graph: ok", "junk file: ok", "bad proof: ok", "copy: ok"})
        EXPECT_FALSE(outcomes.contains(outcome)) << outcome;
}

}  // namespace
}  // namespace bioeth::test
