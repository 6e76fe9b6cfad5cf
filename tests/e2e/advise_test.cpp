#include <nlohmann/json.hpp>

#include "expectations.hpp"

namespace bioeth::test {
namespace {

TEST(Advise, RecommendsWhatCreateTakesAndRulesOutWhatItRefuses) {
    const auto& cli = network();
    const auto dictionary = cli.example_dictionary();
    // On both sides of the limits of the packed tier's proofs, and of a sum of 32 bits.
    const std::vector<std::array<std::string, 3>> cases{{"200", "100000", "packed"}, {"256", "131071", "packed"},
                                                        {"256", "131072", "t4"},     {"4", "134217727", "packed"},
                                                        {"4", "134217728", "t4"},    {"256", "16777215", "t4"},
                                                        {"256", "16777216", "t3"}};
    for (const auto& [hospitals, people, cheapest] : cases) {
        SCOPED_TRACE(fmt::format("{} hospitals of {} people", hospitals, people));
        const auto create = [&](const std::string& tier) {
            Arguments arguments{"--max-people",
                                people,
                                "--max-contributors",
                                hospitals,
                                tier == "keyed" ? "--build" : "--dict",
                                tier == "keyed" ? "GRCh38" : dictionary};
            arguments.insert(arguments.begin(), {"dataset", "create", "advised-" + to_hex(random_bytes(4)), "--tier",
                                                 tier, "--allow-exact"});
            return cli.attempt(arguments);
        };
        const auto advice =
            cli.json({"advise", "--dict", dictionary, "--max-people", people, "--hospitals", hospitals});
        EXPECT_EQ(advice["recommended"], cheapest);
        const auto created = create(advice["recommended"]);
        EXPECT_EQ(created.status, 0) << created.err;
        for (const auto& tier : advice["tiers"]) {
            if (tier["possible"] == false) expect_failure(create(tier["tier"]), Errc::bad_input, "lower --max-people");
        }
    }
}

}  // namespace
}  // namespace bioeth::test
