#include <future>
#include <latch>
#include <semaphore>

#include "plain_gateway.hpp"

namespace bioeth::test {
namespace {

using client::QueryStep;
using testing::HasSubstr;
using testing::Not;
using Quota = PlainGateway;
using Guard = PlainGateway;
using Page = PlainGateway;

std::function<void(QueryStep)> outage_at(QueryStep failing) {
    return [failing](QueryStep step) {
        if (step == failing) fail(Errc::unreachable, "cannot reach coprocessor 1");
    };
}

TEST_F(Quota, IsSpentOnceACellAndOnlyWhenItCoversTheQuestion) {
    cardio().limits = {3, 50};
    EXPECT_EQ(count_among("age:>=P60Y").at("/info/quota/spent"), 1);
    EXPECT_EQ(count_among("age:>=P60Y").at("/info/quota/spent"), 0);
    expect_error(count_among("age:>=P30Y"), 429, "quota");
    EXPECT_EQ(backend.spent, 1);
    EXPECT_EQ(count_among("age:>=P40Y").at("/info/quota/spent"), 2);

    const auto refused = count(kAllele);
    expect_error(refused, 429, "wait 50 blocks");
    EXPECT_EQ(refused.headers.at("Retry-After"), "600");
    EXPECT_EQ(count_among("age:>=P50Y").count(), 1);

    backend.ungranted = {"cardio"};
    expect_error(count_among("age:>=P50Y"), 403, "no grant");
    expect_error(count_among("age:>=P50Y&datasetIds=cardio"), 403, "no grant");
}

TEST_F(Quota, IsNotSpentAgainAfterAnOutage) {
    backend.at_step = outage_at(QueryStep::prove);
    expect_error(count_among("NCIT:C16576"), 503, "coprocessor 1");
    backend.at_step = outage_at(QueryStep::compute);
    expect_error(count_among("NCIT:C16576"), 503, "coprocessor 1");
    expect_error(count_among("NCIT:C20197"), 503, "coprocessor 1");
    backend.at_step = [](QueryStep) {};
    EXPECT_EQ(count_among("NCIT:C16576").count(), 3);
    EXPECT_EQ(backend.spent, 2);
    backend.tickets_void = true;
    EXPECT_EQ(count_among("NCIT:C20197").count(), 2);
    EXPECT_EQ(backend.spent, 3);
}

TEST_F(Quota, IsSpentInListsThatSkipWhatIsKnownAndOutlastAnOutage) {
    backend.list_length = 3;
    // There are five age bands from 18 on, and this is one.
    EXPECT_EQ(count_among("age:>=P60Y").count(), 1);
    backend.at_step = outage_at(QueryStep::compute);
    expect_error(count_among("age:>=P18Y"), 503, "coprocessor 1");
    EXPECT_EQ(backend.spent, 1 + 3);
    backend.at_step = [](QueryStep) {};
    const auto reply = count_among("age:>=P18Y");
    EXPECT_EQ(reply.count(), 5);
    EXPECT_EQ(reply.at("/info/quota/spent"), 1);
    EXPECT_EQ(backend.spent, 5);
    EXPECT_EQ(backend.transactions, 3);
}

TEST_F(Guard, ShowsMetricsOnlyForTheToken) {
    restart({}, with_token());
    EXPECT_EQ(exchange("GET", "/metrics", "", {}).status, 401);
    EXPECT_EQ(exchange("GET", "/metrics", "", {{"authorization", "Bearer " + kToken}}).body, "transactions 0\n");
}

TEST_F(Quota, IsSpentOnceByTwinsAndNotAtAllPastTheQueue) {
    restart({.jobs = 2, .queue = 1});
    EXPECT_EQ(count_among("NCIT:C20197").count(), 2);
    std::latch open{1};
    backend.at_step = [&](QueryStep) { open.wait(); };
    std::counting_semaphore<4> finished{0};
    std::array<std::future<Reply>, 4> twins;
    for (auto& twin : twins) {
        twin = std::async(std::launch::async, [&] {
            auto reply = count(kAllele);
            finished.release();
            return reply;
        });
    }
    // Only the one that finds the queue full can finish, so the other three are now held.
    finished.acquire();
    EXPECT_EQ(get("/info").status, 200);
    EXPECT_EQ(get("/datasets").count(), 1);
    EXPECT_EQ(count_among("NCIT:C20197").count(), 2);
    open.count_down();
    std::vector<std::string> outcomes(twins.size());
    std::ranges::transform(twins, outcomes.begin(), [](auto& twin) {
        const auto reply = twin.get();
        return (reply.status == 200 ? reply.count() : reply.at("/info/reason")).dump();
    });
    EXPECT_THAT(outcomes, testing::UnorderedElementsAre("6", "6", "6", "\"QueueFull\""));
    EXPECT_EQ(backend.spent, 2);

    gateway->close();
    expect_error(count_among("NCIT:C16576"), 503, "stopping");
}

TEST_F(Guard, RefusesOtherHostsAndSites) {
    const std::vector<Headers> foreign{{{"host", "rebound.example:8080"}},
                                       {{"host", "127.0.0.1.example"}},
                                       {{"host", "192.0.2.1:8080"}},
                                       {{"host", ""}},
                                       {{"origin", "https://site.example"}},
                                       {{"origin", "http://127.0.0.1:80801"}},
                                       {{"origin", "null"}},
                                       {{"referer", "http://127.0.0.1:9000/page"}},
                                       {{"sec-fetch-site", "cross-site"}},
                                       {{"sec-fetch-site", "same-site"}}};
    for (const auto& headers : foreign) {
        EXPECT_EQ(get("/g_variants?" + kAllele, headers).status, 403) << headers.begin()->second;
        EXPECT_EQ(exchange("POST", "/page/overview", "{}", headers).status, 403) << headers.begin()->second;
    }
    EXPECT_EQ(backend.spent, 0);
    for (const std::string host : {"localhost:9000", "[::1]:8080", "127.0.0.1"}) {
        EXPECT_EQ(get("/info", {{"host", host}, {"origin", "http://" + host}}).status, 200) << host;
    }
}

TEST_F(Guard, NeedsATokenBeyondLoopback) {
    const auto problem = [](const gateway::Exposure& exposure) -> std::string {
        return error_of([&] { (void)gateway::Guard{exposure}; }).what();
    };
    EXPECT_THAT(problem({.loopback = false}), HasSubstr("--token-file"));
    EXPECT_THAT(problem({.public_url = "https://beacon.example"}), HasSubstr("--token-file"));
    EXPECT_THAT(problem({.token = Secret{to_bytes(bytes_of("short"))}}), HasSubstr("at least 16"));
    EXPECT_THAT(problem(with_token({.public_url = "https://beacon.example/api"})), HasSubstr("no path"));
    EXPECT_THAT(problem(with_token({.loopback = false})), HasSubstr("--tls-cert"));
    EXPECT_THAT(problem({.loopback = false, .is_public = true}), HasSubstr("--behind-proxy"));
    EXPECT_NO_THROW(gateway::Guard{with_token({.loopback = false, .behind_proxy = true})});

    restart({}, with_token({.loopback = false, .tls = true, .public_url = "https://Beacon.example:443/"}));
    for (const auto& offered : {std::string{}, kToken, "Bearer " + kToken + "x", "Basic " + kToken}) {
        const auto reply = get("/g_variants?" + kAllele, {{"authorization", offered}});
        expect_error(reply, 401, "Bearer");
        EXPECT_EQ(reply.headers.at("WWW-Authenticate"), "Bearer");
    }
    expect_error(post("/page/overview", "{}"), 401, "Bearer");
    expect_error(get("/datasets?testMode=true"), 401, "Bearer");
    const auto rehearsal = count(kAllele + "&testMode=true");
    EXPECT_EQ(rehearsal.at("/meta/testMode"), true);
    EXPECT_EQ(rehearsal.exists(), false);
    EXPECT_EQ(backend.spent, 0);

    const std::pair<const std::string, std::string> bearer{"authorization", "bearer " + kToken};
    EXPECT_EQ(get("/g_variants?" + kAllele, {bearer, {"host", "192.0.2.1:8080"}}).exists(), true);
    EXPECT_EQ(get("/map", {bearer, {"host", "beacon.example"}}).at("/response/endpointSets/dataset/rootUrl"),
              "https://beacon.example/datasets");
    expect_error(get("/map", {bearer, {"host", "other.example"}}), 403, "--public-url");
    EXPECT_THAT(log, Not(HasSubstr(kToken)));
}

TEST_F(Guard, CapsBodiesAndHeaders) {
    http::Server server{{.listen = "127.0.0.1:0", .names_local_users = true}};
    server.start(gateway->application());
    EXPECT_EQ(fetch(server.url(), "/g_variants", std::string(65'536, ' ')).status, 200);
    expect_error(fetch(server.url(), "/g_variants", std::string(65'537, ' ')), 413, "larger");
    expect_error(fetch(server.url(), "/info", "", {"X-Long: " + std::string(20'000, 'x')}), 431, "headers");
}

TEST_F(Guard, LogsNoVariantFilterOrCount) {
    EXPECT_EQ(count_among("NCIT:C16576").count(), 3);
    expect_error(count_among("UBERON:0001256"), 400, "UBERON");
    expect_error(get("/g_variants/1-1001-A-G"), 404, "");
    expect_error(post("/page/count", R"({"dataset": "cardio", "variant": "1:1002:A>G", "sex": "female", "ages": [],
                                         "phenotype": "", "watch": "w"})"),
                 404, "1:1002:A>G");
    EXPECT_THAT(log, testing::MatchesRegex("200 g_variants [0-9.]+ s\n400 g_variants\n404 .other.\n404 page/count\n"));
}

TEST_F(Page, FindsAVariantFromAnyUsualSpelling) {
    const auto search = [&](const std::string& text) {
        return post("/page/search", Json{{"dataset", "cardio"}, {"text", text}}.dump());
    };
    for (const auto* text : {"1:1001:A>G", " chr1-1001-a-g ", "1:g.1001A>G", "NC_000001.11:g.1001A>G",
                             "NC_000001.11:1000:A:G", "rs11", "chr1:1,001", "1:10", "1 1001 A"}) {
        EXPECT_EQ(search(text).at("/variants"), Json::array({"1:1001:A>G"})) << text;
    }
    EXPECT_EQ(search("100").at("/variants"), Json::array({"1:1001:A>G", "X:1001:C>A"}));
    EXPECT_EQ(search("rs22").at("/variants"), Json::array({"1:2001:A>G", "1:2001:A>T"}));
    EXPECT_EQ(search("NC_000001.11:g.3002_3003del").at("/variants"), Json::array({"1:3001:GTC>G"}));
    EXPECT_EQ(search("chrM").at("/variants"), Json::array({"MT:73:A>G"}));
    EXPECT_EQ(search("").at("/variants").size(), 8);
    const std::vector<std::pair<std::string, std::string>> misses{
        {"1:1001:A>C", "not in this dataset's panel"}, {"NC_000001.10:g.1001A>G", "GRCh37"},
        {"NC_000001.11:1001A>G", "neither"},           {"rs123", "rsID"},
        {"NM_9.1:c.4del", "VariantValidator"},         {"5:99999999999999999999", "no variant"},
        {"18446744073709551615", "no variant"}};
    for (const auto& [text, cause] : misses) {
        EXPECT_EQ(search(text).at("/variants"), Json::array()) << text;
        EXPECT_THAT(search(text).at("/note").dump(), HasSubstr(cause));
    }
    expect_error(post("/page/search", R"({"dataset": 4})"), 400, "wrong type");
}

TEST_F(Page, InChromiumTakesATokenAndKeepsStrangersTextAsText) {
    backend.all.clear();
    auto& dataset = backend.add("=1+2,\"<img src=x>\"");
    dataset.rules = {.noise_bound = 4, .floor = 4};
    dataset.limits = {4, 50};
    backend.add("closed");
    backend.ungranted = {"closed"};
    backend.noise = 2;
    backend.hospital = "<script>alert(1)</script>";
    restart({}, with_token());
    http::Server server{{.listen = "127.0.0.1:0", .names_local_users = true}};
    server.start(gateway->application());
    const Scratch scratch;
    const auto outcome = run_script("page_plain.js", {server.url(), scratch.write("token", kToken)});
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(backend.spent, 4);
}

}  // namespace
}  // namespace bioeth::test
