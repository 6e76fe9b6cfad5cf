#include "plain_gateway.hpp"

namespace bioeth::test {
namespace {

/// Four hospitals add a deviation of 2 each, and 6 people carry kAllele.
class Private : public PlainGateway {
protected:
    Private() {
        cardio().rules = {.max_people = 100, .privacy = privacy::Terms{20'000'000, 1'000'000'000'000, 50, 1, 2000}};
        cardio().offset = 112;
        cardio().complete_contributors = 4;
        cardio().open_access = true;
    }
};

TEST_F(Private, AnswersWithSigmaAndAnIntervalAndSaysWhatIsLeft) {
    const auto reply = count(kAllele);
    EXPECT_EQ(reply.at("/responseSummary"),
              Json({{"exists", false}, {"numTotalResults", 6}, {"countPrecision", "imprecise"}}));
    const auto carriers = reply.at("/info/carriers");
    EXPECT_EQ(std::tuple(carriers["sigma"], carriers["interval"]["text"], carriers["least"], carriers["most"]),
              std::tuple(Json(4), Json("0 to 14"), Json(0), Json(400)));
    EXPECT_EQ(reply.at("/info/quota/budgetLeft"), 49);
    EXPECT_THAT(get("/datasets").at("/response").dump(), testing::HasSubstr(R"("budget":50)"));
}

TEST_F(Private, SumsBandsWithTheirNegativeNoise) {
    backend.noise = static_cast<std::uint64_t>(-1);
    const auto carriers = count_among("age:>=P40Y").at("/info/carriers");
    EXPECT_NEAR(carriers["sigma"], 4 * std::sqrt(3), 1e-9);
    backend.noise = 0;
    restart();
    EXPECT_EQ(carriers["count"], std::max(count_among("age:>=P40Y").at("/info/carriers/count").get<int>() - 3, 0));
}

TEST_F(Private, IsAHitInPublicOnlyBeyondAllThatNoiseCanGive) {
    for (const std::uint64_t noise : {50, 51}) {
        backend.noise = noise;
        restart({}, {.is_public = true});
        const auto reply = count(kAllele);
        EXPECT_EQ(reply.count(), noise == 50 ? 0 : 57);
        EXPECT_EQ(reply.at("/info/carriers/least"), 0);
    }
}

TEST_F(Private, InChromiumShowsOnThePage) {
    http::Server server{{.listen = "127.0.0.1:0", .names_local_users = true}};
    server.start(gateway->application());
    const auto outcome = run_script("page_private.js", {server.url()});
    EXPECT_EQ(outcome.status, 0) << outcome.err;
}

}  // namespace
}  // namespace bioeth::test
