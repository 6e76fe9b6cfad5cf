#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "client/advice/advice.hpp"
#include "core/json.hpp"
#include "support/support.hpp"
#include "tiers/table.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;

Json advice(std::vector<std::string> options) {
    options.insert(options.begin(), {"advise", "--json"});
    return Json::parse(run_bioeth(options).out);
}

TEST(Advise, RecommendsTheCheapestTierThatFits) {
    EXPECT_EQ(advice({"--markers", "10000"})["recommended"], "packed");
    EXPECT_EQ(advice({"--markers", "10000", "--stock-fhevm"})["recommended"], "t4");
    EXPECT_EQ(advice({"--markers", "10000", "--stock-fhevm", "--max-people", "2000000000"})["recommended"], "t3");
    EXPECT_EQ(advice({"--markers", "20", "--density", "1", "--stock-fhevm"})["recommended"], "t4");
    EXPECT_EQ(advice({"--markers", "20", "--density", "1", "--stock-fhevm", "--public-presence"})["recommended"], "t5");
    EXPECT_EQ(advice({"--markers", "70000000", "--density", "0.00001"})["recommended"], "keyed");
    EXPECT_EQ(advice({"--entries", "1000000"})["recommended"], "keyed");
    EXPECT_EQ(advice({"--entries", "10"})["tiers"][0]["obstacle"], "it answers only for a public list of variants");
    EXPECT_TRUE(advice({"--entries", "11000001"})["recommended"].is_null());
    EXPECT_TRUE(advice({"--markers", "4000000000", "--density", "1"})["recommended"].is_null());
}

TEST(Advise, HoldsEveryTierToTheRuleThatCreateApplies) {
    EXPECT_EQ(advice({"--markers", "10000", "--hospitals", "200", "--max-people", "100000"})["recommended"], "packed");
    EXPECT_EQ(advice({"--markers", "10000", "--hospitals", "200", "--max-people", "200000"})["recommended"], "t4");
    for (const std::uint64_t markers : {1U << 16, (1U << 16) + 1, 1U << 26, (1U << 26) + 1}) {
        for (const std::uint64_t hospitals : {1, 4, 16, 17, 200, 256}) {
            for (const std::uint64_t people : {1023U, 65'535U, 65'536U, 100'000U, 1U << 24, UINT32_MAX}) {
                SCOPED_TRACE(fmt::format("{} markers, {} hospitals of {} people", markers, hospitals, people));
                const client::Workload workload{.markers = markers,
                                                .hospitals = hospitals,
                                                .max_people = people,
                                                .density = 1e-6,
                                                .public_presence = true};
                const client::Sizing sizing{markers,
                                            1,
                                            32,
                                            {.max_people = people, .max_contributors = hospitals},
                                            workload.entries_per_hospital()};
                const auto fits = [&](const std::string& tier) { return !tiers::named(tier).misfit(sizing, nullptr); };
                const auto advised = advise(workload, tiers::all());
                EXPECT_TRUE(fits(advised.recommended)) << advised.recommended;
                for (const auto& tier : advised.tiers) EXPECT_EQ(tier.obstacle.empty(), fits(tier.tier)) << tier.tier;
            }
        }
    }
}

TEST(Advise, ShowsEveryTiersCostLeakAndChunk) {
    const auto [status, out, err] = run_bioeth({"advise", "--markers", "100000", "--density", "0.01"});
    ASSERT_EQ(status, 0) << err;
    EXPECT_THAT(out, testing::ContainsRegex("safe chunk +- +139 +140 +- +-\n"));
    EXPECT_THAT(out, HasSubstr("each hospital's number of entries"));
    EXPECT_THAT(out, HasSubstr("Not t5: it takes at most 65536 slots."));
}

TEST(Advise, NamesTheOptionThatIsWrong) {
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
        {{"advise"}, "--dict or --markers"},
        {{"advise", "--markers", "0"}, "--markers"},
        {{"advise", "--markers", "9", "--hospitals", "257"}, "--hospitals"},
        {{"advise", "--markers", "9", "--density", "1.5"}, "--density"}};
    for (const auto& [arguments, cause] : cases) {
        const auto [status, out, err] = run_bioeth(arguments);
        EXPECT_EQ(status, 2);
        EXPECT_THAT(err, HasSubstr(cause));
        EXPECT_EQ(out, "");
    }
}

}  // namespace
}  // namespace bioeth::test
