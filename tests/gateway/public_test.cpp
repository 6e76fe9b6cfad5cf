#include <future>

#include "gateway/access/spending_log.hpp"
#include "plain_gateway.hpp"

namespace bioeth::test {
namespace {

using gateway::PublicLimits;

class Public : public PlainGateway {
protected:
    Public() {
        cardio().open_access = true;
        open({});
    }

    void open(const gateway::PublicOptions& limits) { restart({.limits = limits}, with_token({.is_public = true})); }

    /// Each number is another question.
    Reply ask(std::size_t number, const Headers& headers = {}) { return get(question(number), headers); }
    static std::string question(std::size_t number) {
        constexpr std::array kSexes{"female", "male", "other", "withheld", "unknown"};
        constexpr std::array kAges{"<P18Y", ">=P18Y,age:<P30Y", ">=P30Y,age:<P40Y", ">=P60Y"};
        return fmt::format("/g_variants?{}&filters=sex:={},age:{}", kAllele, kSexes[number % 5], kAges[number / 5 % 4]);
    }

    const Headers holder{{"authorization", "Bearer " + kToken}};
};

TEST_F(Public, ServesDocumentsAndOpenDatasetsToAnyoneAndNothingElse) {
    backend.add("controlled");
    const Headers forwarded{{"authorization", "Bearer somebody-elses-token"}};
    for (const auto* path :
         {"/info", "/map", "/configuration", "/entry_types", "/service-info", "/datasets", "/filtering_terms"})
        EXPECT_EQ(get(path, forwarded).status, 200) << path;
    EXPECT_EQ(get("/g_variants?" + kAllele, forwarded).exists(), true);
    const auto sets = get("/g_variants?requestedGranularity=record&" + kAllele).at("/response/resultSets");
    EXPECT_EQ(sets.size(), 1);
    for (const auto* granularity : {"count", "record"}) {
        const auto target =
            fmt::format("/g_variants?datasetIds=controlled&requestedGranularity={}&{}", granularity, kAllele);
        expect_error(get(target, forwarded), 401, "open access");
        EXPECT_EQ(get(target, holder).count(), 6);
    }
    expect_error(post("/page/overview", "{}"), 401, "token");

    restart({.offer = {{"controlled"}}}, {.is_public = true});
    expect_error(count(kAllele), 401, "open access");
    restart({}, with_token());
    expect_error(get("/info"), 401, "token");
}

TEST_F(Public, PublishesADatasetUnderItsOwnGrantUntilItsNoiseGoes) {
    cardio().open_access = false;
    const auto publish = [&](bool allow_exact) {
        restart({.offer = {{"cardio"}, {"cardio"}, allow_exact}}, {.is_public = true});
    };
    EXPECT_EQ(error_of([&] { publish(false); }).reason(), Reason::answers_exact);
    cardio().rules.noise_bound = 8;
    EXPECT_THAT(error_of([&] { publish(false); }).what(), testing::HasSubstr("many genes can name one variant"));
    cardio().rules = {.privacy = privacy::Terms{20'000'000, 1'000'000'000'000, 50, 1, 2000}};
    publish(false);
    EXPECT_EQ(count(kAllele).status, 200);
    cardio().superseded_by = protocol::dataset_id("exact");
    backend.add("exact");
    expect_error(count(kAllele), 401, "open access");
    publish(true);
    EXPECT_EQ(count(kAllele).count(), 6);
}

TEST_F(Public, KeepsItsCapsThroughARestartEvenIfTheyAreLowered) {
    const Scratch folder;
    open({.address_cap = 2, .log_folder = folder.path()});
    EXPECT_EQ(ask(0).status, 200);
    open({.address_cap = 2, .log_folder = folder.path()});
    EXPECT_EQ(ask(1).status, 200);
    open({.address_cap = 1, .log_folder = folder.path()});
    expect_error(ask(2), 429, "this address has 0 left");
    peer = "192.0.2.2";
    open({.spend_cap = 1, .address_cap = 5, .log_folder = folder.path()});
    expect_error(ask(2), 429, "this gateway has 0 left");

    open({.log_folder = folder.path()});
    fs::remove_all(folder.path());
    expect_error(ask(2), 503, "cannot note what it spends");
    EXPECT_EQ(backend.spent, 2);
}

TEST(SpendingLog, HoldsADayAndSurvivesALineThatWasCutShort) {
    constexpr std::uint64_t kDay = 86'400;
    const Scratch folder;
    gateway::log_spending(folder.path(), {10 * kDay + 5, "a"});
    gateway::log_spending(folder.path(), {11 * kDay + 5, "b"});
    folder.write("11", folder.read("11") + "\n95");
    gateway::log_spending(folder.path(), {11 * kDay + 9, "c"});
    gateway::log_spending(folder.path(), {12 * kDay + 6, "d"});
    std::string addresses;
    for (const auto& each : gateway::read_spending(folder.path(), 12 * kDay + 6)) addresses += each.address;
    EXPECT_EQ(addresses, "cd");
    EXPECT_FALSE(fs::exists(folder.at("10")));
}

TEST_F(Public, NeverLetsNoiseMakeAHit) {
    cardio().rules.noise_bound = 8;
    backend.noise = 7;
    for (const std::string granularity : {"count", "record"}) {
        const auto reply =
            get("/g_variants?referenceName=X&start=1000&alternateBases=A&requestedGranularity=" + granularity);
        EXPECT_EQ(reply.at("/responseSummary"),
                  Json({{"exists", false}, {"numTotalResults", 0}, {"countPrecision", "imprecise"}}));
    }
    EXPECT_EQ(count(kAllele).count(), 13);
}

TEST_F(Public, ShowsNobodyWhatAnotherHasAsked) {
    EXPECT_EQ(ask(0, holder).at("/info/quota/spent"), 1);
    EXPECT_EQ(ask(0).at("/info/quota/spent"), 1);
    EXPECT_EQ(ask(0).at("/info/quota/spent"), 0);
    peer = "192.0.2.2";
    EXPECT_EQ(ask(0).at("/info/quota/spent"), 1);
}

TEST_F(Public, KeepsAFloodWithinItsCapAndStillAnswersAnother) {
    restart({.limits = {.spend_cap = 8, .address_cap = 5, .address_rate = 100}},
            {.is_public = true, .behind_proxy = true});
    backend.at_step = [](client::QueryStep) { std::this_thread::sleep_for(std::chrono::milliseconds{10}); };
    http::Server server{{.listen = "127.0.0.1:0"}};
    server.start(gateway->application());
    const auto from = [&](const std::string& addresses, std::size_t number) {
        return fetch(server.url(), question(number), "", {"X-Forwarded-For: " + addresses});
    };
    std::vector<std::future<void>> flood;
    for (std::size_t thread = 0; thread < 16; ++thread) {
        flood.push_back(std::async(std::launch::async, [&, thread] {
            // It claims other addresses, but the proxy adds the true one.
            for (std::size_t i = 0; i < 30; ++i)
                EXPECT_THAT(from(fmt::format("10.0.{}.{}, 192.0.2.1", thread, i), thread + i).status,
                            testing::AnyOf(200, 429));
        }));
    }
    EXPECT_EQ(from("192.0.2.2", 0).status, 200);
    for (auto& thread : flood) thread.get();
    EXPECT_THAT(backend.spent.load(), testing::AllOf(testing::Ge(2), testing::Le(6)));
    EXPECT_EQ(from("192.0.2.1", 0).status, 429);
    for (std::size_t i = 0; i < 10; ++i) (void)from(fmt::format("192.0.3.{}", i), 0);
    EXPECT_EQ(backend.spent, 8);
    expect_error(from("192.0.2.3", 0), 429, "this gateway has 0 left");
}

TEST_F(Public, ChargesOnlyForWhatIsSentAndNeverTheTokensHolder) {
    open({.spend_cap = 100, .address_cap = 2});
    expect_error(get("/g_variants?referenceName=1&start=0&end=9000"), 429,
                 "this takes 7 queries, and this address has 2 left");
    backend.at_step = [](client::QueryStep) { fail(Errc::unreachable, "down"); };
    for (int i = 0; i < 3; ++i) expect_error(ask(0), 503, "down");
    backend.at_step = [](client::QueryStep) {};
    EXPECT_EQ(ask(0).status, 200);
    EXPECT_EQ(ask(1).status, 200);
    expect_error(ask(2), 429, "this address has 0 left");
    EXPECT_EQ(ask(1).status, 200);
    EXPECT_EQ(ask(2, holder).status, 200);
}

TEST(PublicLimits, GiveAnAddressFewPlacesAndItsQueriesBackAfterADay) {
    auto now = PublicLimits::Clock::now();
    PublicLimits limits{{.spend_cap = 10, .address_rate = 4}, 1, [&] { return now; }};
    const auto refusal = [&] { return error_of([&] { PublicLimits::Visit{limits, "a"}.spend(); }); };
    {
        PublicLimits::Visit first{limits, "a"};
        first.spend();
        EXPECT_THAT(refusal().what(), testing::HasSubstr("questions at once"));
    }
    EXPECT_EQ(refusal().reason(), Reason::spending_cap_reached);
    EXPECT_EQ(refusal().reason(), Reason::spending_cap_reached);
    EXPECT_THAT(refusal().what(), testing::HasSubstr("too many requests"));
    now += std::chrono::hours{24};
    EXPECT_NO_THROW((PublicLimits::Visit{limits, "a"}.spend()));
}

TEST_F(Public, SharesTheApiAndNotThePageWithAllowedSites) {
    restart({.path_prefix = "v2.0.0/"}, {.origins = {"https://Portal.example:443"}});
    const Headers portal{{"origin", "https://portal.example"}, {"sec-fetch-site", "cross-site"}};
    const auto asked = exchange("OPTIONS", "/v2.0.0/g_variants", "", portal);
    EXPECT_EQ(asked.status, 200);
    EXPECT_EQ(asked.headers.at("Access-Control-Allow-Headers"), "Authorization, Content-Type");
    EXPECT_EQ(get("/v2.0.0/g_variants?" + kAllele, portal).headers.at("Access-Control-Allow-Origin"),
              "https://portal.example");
    EXPECT_EQ(get("/v2.0.0/map").at("/response/endpointSets/dataset/rootUrl"), "http://127.0.0.1:8080/v2.0.0/datasets");
    EXPECT_EQ(get("/map").at("/response/endpointSets/dataset/rootUrl"), "http://127.0.0.1:8080/datasets");
    for (const auto& refused : {exchange("POST", "/page/overview", "{}", portal),
                                exchange("GET", "/info", "", {{"origin", "https://portal.example.evil"}})}) {
        EXPECT_EQ(refused.status, 403);
        EXPECT_FALSE(refused.headers.contains("Access-Control-Allow-Origin"));
    }
    EXPECT_THAT(error_of([&] { restart({}, {.origins = {"*"}}); }).what(), testing::HasSubstr("any site could spend"));
    EXPECT_THAT(error_of([&] { restart({.path_prefix = "/datasets"}); }).what(), testing::HasSubstr("no route"));
}

}  // namespace
}  // namespace bioeth::test
