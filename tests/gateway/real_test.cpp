#include <sys/fsuid.h>
#include <unistd.h>

#include <future>

#include "client/query/requester.hpp"
#include "cohort.hpp"
#include "gateway/counting/network_backend.hpp"
#include "replies.hpp"
#include "served.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;
using testing::Not;

/// A packed dataset of the small cohort.
std::string publish(Arguments rules) {
    const auto& cli = network();
    const SmallCohort cohort;
    const auto dictionary = cohort.folder.at("panel.dict");
    cli.must({"dict", "build", cohort.vcf, "--build", "GRCh38", "--publish-variants", "-o", dictionary});
    rules.insert(rules.end(), {"--dict", dictionary, "--filters", "sex,age"});
    auto name = cli.create(rules);
    cli.must({"upload", name, cohort.vcf, "--people", cohort.people, "--as", "hospital-1"});
    cli.lock_and_finalize(name);
    return name;
}

std::uint64_t queries_left(const std::string& name) {
    const auto session = network().session("researcher");
    return quota_of(session, find_dataset(session, name), session.address()).now.value();
}

void stop_coprocessor() {
    const auto pid = [] {
        const auto status = network().json({"dev", "status"});
        for (const auto& service : status["services"]) {
            if (service["name"] == "coprocessor-1") return service["pid"].get<pid_t>();
        }
        return 0;
    };
    const auto running = pid();
    ASSERT_GT(running, 0);
    kill(running, SIGKILL);
    wait_until("the coprocessor has ended", [&] { return pid() == 0; });
}

TEST(RealGateway, TakesAnyVariantOnAKeyedDataset) {
    const auto& cli = network();
    const SmallCohort cohort;
    const auto name = cli.create({"--build", "GRCh38", "--max-entries", "100"});
    cli.must({"upload", name, cohort.vcf, "--assume-normalized", "--as", "hospital-1"});
    cli.lock_and_finalize(name);
    const Served served{"researcher", name, {"--assume-normalized"}};
    EXPECT_EQ(fetch(served.url(), "/g_variants?requestedGranularity=count&" + kAllele).count(), 6);
}

TEST(RealGateway, AnswersConcurrentlyRefusesHonestlyAndLogsNoQuestion) {
    const auto name = publish({"--rate-limit", "4/100000"});
    Served served{"researcher", name};
    const auto among = [&](const std::string& filters) {
        return fetch(served.url(), "/g_variants?requestedGranularity=count&" + kAllele + "&filters=" + filters);
    };
    EXPECT_EQ(fetch(served.url(), "/datasets").at("/response/collections/0/info/variants"), 9);
    stop_coprocessor();
    expect_error(among("NCIT:C16576"), 503, "coprocessor 1");
    network().must({"dev", "up"});

    auto women = std::async(std::launch::async, among, "NCIT:C16576");
    auto men = std::async(std::launch::async, among, "NCIT:C20197");
    EXPECT_EQ(among("age:>=P30Y,age:<P50Y").count(), 3);
    EXPECT_EQ(women.get().at("/info/carriers/text"), "3");
    EXPECT_EQ(men.get().count(), 2);
    EXPECT_EQ(queries_left(name), 0);

    const auto again = fetch(served.url(), "/g_variants", R"({"query": {"requestedGranularity": "count", "filters":
        [{"id": "NCIT:C16576"}], "requestParameters": {"referenceName": "chr1", "start": [1000], "alternateBases": "G"}}})");
    EXPECT_EQ(again.count(), 3);
    const auto refused = among("age:>=P60Y");
    expect_error(refused, 429, "wait");
    EXPECT_NEAR(refused.at("/info/waitBlocks").get<double>(), 99'500, 500);
    expect_error(fetch(Served{"outsider", name}.url(), "/g_variants?" + kAllele), 403, "no grant");

    EXPECT_EQ(served.stop(), 0);
    EXPECT_THAT(served.log(), HasSubstr("429 g_variants"));
    EXPECT_THAT(served.log(), Not(testing::ContainsRegex("NCIT|P60Y|A>G|start=")));
}

TEST(RealGateway, DoesNotStartWithUnsafeOptions) {
    const Scratch scratch;
    const std::vector<std::pair<Arguments, std::string>> cases{
        {{"--public-url", "https://beacon.example"}, "--token-file"},
        {{"--token-file", scratch.write("token", "hunter2\n")}, "at least 16"},
        {{"--behind-proxy"}, "--token-file"},
        {{"--public-dataset", "cardio"}, "needs --public"},
        {{"--queue", "1000"}, "--queue"}};
    for (auto [arguments, cause] : cases) {
        arguments.insert(arguments.begin(), {"serve", "--listen", "127.0.0.1:0"});
        const auto outcome = Cli{scratch.path()}.attempt(arguments);
        EXPECT_EQ(outcome.status, 2);
        EXPECT_THAT(outcome.err, testing::AllOf(HasSubstr(cause), Not(HasSubstr("hunter2"))));
    }
}

TEST(RealGateway, ServesOnlyItsOwnUserUnlessItHasAToken) {
    if (geteuid() != 0) GTEST_SKIP() << "only root can act as another user";
    const auto as_nobody = [](const Served& served, const std::vector<std::string>& headers) {
        const auto ask = [&, url = served.url()] {
            // A socket belongs to the file-system user of the thread that makes it.
            setfsuid(65534);
            return fetch(url, "/info", "", headers);
        };
        return std::async(std::launch::async, ask).get();
    };
    const Served own{"researcher", ""};
    EXPECT_EQ(fetch(own.url(), "/info").status, 200);
    expect_error(as_nobody(own, {}), 403, "--token-file");
    const Scratch scratch;
    const Served shared{"researcher", "", {"--token-file", scratch.write("token", "0123456789abcdef")}};
    EXPECT_EQ(as_nobody(shared, {"Authorization: Bearer 0123456789abcdef"}).status, 200);
}

TEST(RealGateway, AsksAStrangersDatasetOnlyIfItIsNamed) {
    const auto& cli = network();
    const auto name = publish({});
    cli.must({"dataset", "transfer", name, "outsider"});
    cli.must({"dataset", "accept", name, "--as", "outsider"});
    const Scratch home;
    const auto researcher = newcomer(home.path(), {"researcher"});
    const auto serves = [&](const std::string& dataset, const Arguments& options) {
        const Served served{"researcher", dataset, options, researcher};
        const bool is_listed = fetch(served.url(), "/datasets?limit=0").body.dump().find(name) != std::string::npos;
        EXPECT_EQ(fetch(served.url(), "/datasets/" + name).status, is_listed ? 200 : 404);
        return is_listed;
    };
    EXPECT_FALSE(serves("", {}));
    EXPECT_TRUE(serves(name, {"--pads", "0"})) << "a released script may still pass that";
    EXPECT_TRUE(serves("", {"--coordinator", client::Home{cli.home()}.address_of("outsider").hex()}));
}

TEST(RealGateway, InPublicNeedsNoOpenAccessAndKeepsItsCapsThroughARestart) {
    const auto name = publish({"--epsilon", "1", "--delta", "1e-6", "--budget", "5"});
    const Scratch home;
    const auto portal = newcomer(home.path(), {"researcher"});
    const auto ask = [&](Arguments options, const std::string& dataset = "") {
        options.insert(options.end(), {"--public", "--spend-cap", "1"});
        return fetch(Served{"researcher", name, options, portal}.url(),
                     "/g_variants?" + kAllele + (dataset.empty() ? "" : "&datasetIds=" + dataset));
    };
    const auto token = home.write("token", "0123456789abcdef");
    expect_error(ask({"--token-file", token}), 401, "open access");
    const auto other = publish({});
    expect_error(ask({"--public-dataset", other, "--allow-exact"}, name), 401, "open access");
    EXPECT_EQ(ask({}).at("/info/quota/budgetLeft"), 4);
    expect_error(ask({"--token-file", token, "--public-dataset", name}), 429, "has 0 left for the day");
    EXPECT_EQ(network().attempt({"query", name, "1:1001:A>G", "--as", "outsider"}).status,
              static_cast<int>(Errc::refused));
}

TEST(RealGateway, InChromiumGoesFromAnEmptyPageToTheCount) {
    const Served served{"researcher", publish({"--rate-limit", "20/7200"})};
    const auto outcome = run_script("page_real.js", {served.url(), "1:1001:A>G", "3"});
    EXPECT_EQ(outcome.status, 0) << outcome.err;
}

TEST(QueryList, ChecksTheQuotaFirstAndNeverPaysTwice) {
    const auto& cli = network();
    const auto name = publish({"--rate-limit", "2/100000", "--floor", "3"});
    const Scratch scratch;
    const auto command = [&](const std::string& list) -> Arguments {
        return {"query", name, "--file", scratch.write("list", list), "--sex", "female", "--as", "researcher"};
    };
    const std::vector<std::tuple<std::string, Errc, std::string>> failures{
        {"1:1001:A>G\n1:2001:A>G\n1:2001:A>T\n", Errc::refused, "3 queries"},
        {"1:1001:A>G\n1:2001:A\n", Errc::bad_input, "list:2"},
        {"1:1002:A>G\n", Errc::not_in_panel, "panel"}};
    for (const auto& [list, status, cause] : failures) {
        const auto outcome = cli.attempt(command(list));
        EXPECT_EQ(outcome.status, static_cast<int>(status)) << outcome.err;
        EXPECT_THAT(outcome.err, HasSubstr(cause));
        EXPECT_EQ(outcome.out, "");
    }
    EXPECT_EQ(queries_left(name), 2);

    const auto asking = command("chr1-2001-A-T\n1:1001:A>G\n1:1002:A>G\n1 1001 a g\n");
    Launch onto_full_disk{{bioeth_program(), "--home", cli.home()}, "/dev/full", scratch.at("errors")};
    onto_full_disk.arguments.insert(onto_full_disk.arguments.end(), asking.begin(), asking.end());
    EXPECT_NE(wait_for_exit(spawn(onto_full_disk)), 0);
    EXPECT_EQ(queries_left(name), 0);

    // A ticket whose block has left the chain could name another question.
    const auto session = cli.session("researcher");
    const auto dataset = find_dataset(session, name);
    EXPECT_FALSE(redeem(session, dataset, {1, dataset.created_block}, {}));

    EXPECT_EQ(cli.must(asking),
              "chrom\tpos\tref\talt\tsex\tage\tphenotype\tcount\tleast\tmost\tnote\tversion\tbuild\n"
              "1\t1001\tA\tG\tfemale\tany\tany\t3\t3\t3\texact\t1\tGRCh38\n"
              "1\t1002\tA\tG\tfemale\tany\tany\tNA\tNA\tNA\tnot in panel\t1\tGRCh38\n"
              "1\t2001\tA\tT\tfemale\tany\tany\tNA\t0\t2\tfewer than 3\t1\tGRCh38");
    EXPECT_THAT(cli.must({"dataset", "show", name}), HasSubstr("queries left   0 for researcher; the next in block"));
    EXPECT_GT(cli.json({"account", "list"})[0]["ether"], 1);
}

}  // namespace
}  // namespace bioeth::test
