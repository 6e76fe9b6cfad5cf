#include <nlohmann/json.hpp>

#include "client/query/requester.hpp"
#include "coprocessor/store/database.hpp"
#include "expectations.hpp"
#include "network/consortium.hpp"

// Lists, work before payment, and the times of a query's steps.

namespace bioeth::test {
namespace {

using namespace client;

constexpr std::uint64_t kMarkers = 10;

/// Each of `hospitals` has as many carriers of a marker as it has people, less the marker's number.
std::string publish(std::uint64_t people, int hospitals, Arguments rules = {}) {
    const auto& cli = network();
    rules.insert(rules.end(), {"--dict", cli.made_up_dictionary(kMarkers), "--max-people", std::to_string(people)});
    auto name = cli.create(rules);
    std::string counts = "variant\tcount\n";
    for (std::uint64_t marker = 0; marker < kMarkers; ++marker)
        counts += fmt::format("{}\t{}\n", made_up_variant(marker), people - marker);
    const Scratch scratch;
    for (int hospital = 1; hospital <= hospitals; ++hospital)
        cli.must({"upload", name, scratch.write("counts.tsv", counts), "--as", fmt::format("hospital-{}", hospital)});
    cli.lock_and_finalize(name);
    return name;
}

class Questions : public testing::Test {
protected:
    static const std::string& name() {
        static const auto published = publish(1024, 2);
        return published;
    }

    [[nodiscard]] double timed(const std::string& step) const {
        return metric({"the coprocessor", session.network().coprocessors.at(0).at(0)},
                      fmt::format(R"(bioeth_query_step_seconds_count{{step="{}"}})", step));
    }
    [[nodiscard]] static std::uint64_t number_from(const std::string& query) {
        return coprocessor::number_in(
            coprocessor::Database::open(network().home() / "devnet/coprocessor-1.sqlite")->run(query));
    }
    static void wait_for_idle_coprocessor() {
        wait_until("the coprocessor is idle",
                   [] { return number_from("SELECT COUNT(*) FROM jobs WHERE failure_code = 0") == 0; });
    }

    /// Hands the question in, lets the coprocessor do all that it will, and only then pays.
    [[nodiscard]] std::uint64_t count_with_head_start(const Dataset& asked, const Question& question,
                                                      const std::vector<std::string>& steps_done_ahead) const {
        std::map<std::string, double> before_paying;
        const auto on_paying = [&](std::size_t) {
            wait_for_idle_coprocessor();
            for (const auto& step : steps_done_ahead) before_paying[step] = timed(step);
        };
        const auto answer = ask(session, asked, panel_of(session, asked), question, {.on_paying = on_paying});
        for (const auto& step : steps_done_ahead)
            EXPECT_EQ(timed(step), before_paying.at(step)) << step << " came late";
        return answer.count;
    }

    const Session session = network().session("researcher");
    const Dataset dataset = find_dataset(session, name());
};

TEST_F(Questions, AreComputedBeforeTheyArePaidForAlsoUnderAFloor) {
    EXPECT_EQ(count_with_head_start(dataset, 0, {"lookup", "squash"}), 2048) << "the largest sum, in its top bit";
    const auto floored = find_dataset(session, publish(12, 1, {"--floor", "5"}));
    EXPECT_EQ(count_with_head_start(floored, 7, {"squash"}), 5);
    EXPECT_EQ(count_with_head_start(floored, 8, {"squash"}), 0);
}

TEST_F(Questions, AreSearchedForBeforeTheirFreshNoiseIsKnown) {
    const auto name = network().create({"--build", "GRCh38", "--max-entries", "100", "--noise", "2"});
    network().upload_example(name, 1, {"--assume-normalized"});
    const auto stored = number_from("SELECT COUNT(*) FROM sums");
    network().lock_and_finalize(name);
    EXPECT_EQ(number_from("SELECT COUNT(*) FROM sums"), stored + 1) << "finalizing has converted the table";
    const auto keyed = find_dataset(session, name);
    const auto panel = panel_of(session, keyed);
    const auto question = panel.question(panel.locate(kVariant, {.is_assumed = true}), {});
    EXPECT_LE(count_with_head_start(keyed, question, {"selectors", "part"}) - plain_count(kVariant, 1), 1);
}

TEST_F(Questions, ThatAreNeverPaidForYieldNothingAndGetWorkOnlyWithinGrantAndQuota) {
    const auto limited = find_dataset(session, publish(12, 1, {"--rate-limit", "2/100000"}));
    const auto lookups_for = [&](const Session& asker) {
        wait_for_idle_coprocessor();
        const auto before = timed("squash");
        const auto attested = attest_questions(asker, padded(asker, limited, {1, 2, 3}));
        wait_for_idle_coprocessor();
        for (const auto& [handles, proof] : attested)
            expect_refusal(
                [&] {
                    (void)asker.coprocessors().result({handles[1], 0}, asker.sender().key());
                },
                "NotReleased");
        return timed("squash") - before;
    };
    EXPECT_EQ(lookups_for(network().session("outsider")), 0);
    EXPECT_EQ(lookups_for(session), 2);
    EXPECT_EQ(lookups_for(session), 0) << "the first two would use up the quota";
    EXPECT_EQ(network().count(limited.name, made_up_variant(1)), 11);
}

TEST_F(Questions, InAListShareATransactionAndKeepTheirOrder) {
    std::string list;
    for (std::uint64_t marker = 0; marker < kMarkers; ++marker) list += made_up_variant(marker) + "\n";
    const auto height = chain_height();
    const auto rows = network().json({"query", name(), "--file", Scratch{}.write("list", list), "--as", "researcher"});
    EXPECT_EQ(chain_height(), height + 1);
    ASSERT_EQ(rows.size(), kMarkers);
    for (std::uint64_t marker = 0; marker < kMarkers; ++marker) EXPECT_EQ(rows[marker]["count"], 2 * (1024 - marker));
}

TEST_F(Questions, LeaveRoomForNoiseAboveTheLargestSum) {
    // Only a share of 0 would leave 63 within six bits.
    const auto noisy = publish(63, 1, {"--noise", "64"});
    for (const std::uint64_t marker : {0, 1})
        EXPECT_THAT(network().count(noisy, made_up_variant(marker)) - (63 - marker), testing::Lt(64));
}

TEST_F(Questions, HaveEachStepTimedInJsonAndInMetrics) {
    wait_for_idle_coprocessor();
    const auto timed_so_far = [&] {
        std::vector<double> counts;
        for (const auto* step : {"verify", "load", "selectors", "lookup", "operations", "squash"})
            counts.push_back(timed(step));
        return counts;
    };
    auto expected = timed_so_far();
    for (auto& count : expected) ++count;
    const Stopwatch stopwatch;
    const auto answer = network().json({"query", name(), made_up_variant(1), "--as", "researcher"});
    const auto whole = stopwatch.seconds();
    EXPECT_EQ(timed_so_far(), expected);

    std::vector<std::string> steps;
    double sum = 0;
    for (const auto& [step, seconds] : answer["seconds"].items()) {
        steps.push_back(step);
        EXPECT_GT(seconds, 0) << step;
        sum += seconds.get<double>();
    }
    EXPECT_THAT(steps, testing::UnorderedElementsAre("check", "prove", "attest", "chain", "compute", "decrypt"));
    EXPECT_LT(sum, whole);
}

}  // namespace
}  // namespace bioeth::test
