#include <nlohmann/json.hpp>

#include "client/query/requester.hpp"
#include "expectations.hpp"
#include "privacy/accounting.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;

Arguments with_privacy(const std::string& epsilon, const std::string& budget, Arguments options = {}) {
    options.insert(options.end(), {"--epsilon", epsilon, "--delta", "1e-6", "--budget", budget});
    return options;
}

TEST(Privacy, NegativeSumsAreRightAndRepeatAndTheBudgetEndsForEveryone) {
    const auto& cli = network();
    const Scratch scratch;
    constexpr std::uint64_t kMostTries = 30;
    const auto name =
        cli.create(with_privacy("1", "33", {"--dict", cli.made_up_dictionary(kMostTries + 1), "--honest", "2"}));
    const auto counts =
        scratch.write("counts.tsv", fmt::format("variant\tcount\n{}\t900\n", made_up_variant(kMostTries)));
    for (const auto* hospital : {"hospital-1", "hospital-2"})
        cli.must({"upload", name, counts, "--as", hospital, "--allow-poor-match", "--accept", "unchecked-table"});
    cli.lock_and_finalize(name);
    const double sigma = cli.json({"dataset", "show", name})["sigma"];
    EXPECT_NEAR(sigma, privacy::Terms::for_wish({1, 1e-6, 33}, false).sigma(1), 0.01);

    const auto common = answer_to(name, made_up_variant(kMostTries));
    EXPECT_NEAR(common["count"], 1800, 7 * sigma);
    EXPECT_NEAR(common["sigma"], sigma, 1e-9);
    EXPECT_EQ(common["interval"][1], common["count"].get<std::uint64_t>() + privacy::margin_of(sigma));
    EXPECT_EQ(std::pair(common["least"], common["most"]), std::pair(Json(0), Json(2000)));

    // Nobody carries the others, so about half of their sums are negative.
    std::uint64_t marker = 0;
    auto negative = answer_to(name, made_up_variant(marker));
    while (negative["noisy_count"] >= 0 && ++marker < kMostTries) negative = answer_to(name, made_up_variant(marker));
    EXPECT_LT(negative["noisy_count"], 0);
    EXPECT_GT(negative["noisy_count"], -7 * sigma);
    EXPECT_EQ(negative["count"], 0);
    cli.must({"dataset", "open", name});
    EXPECT_EQ(answer_to(name, made_up_variant(marker), "outsider")["noisy_count"], negative["noisy_count"]);

    // One attested question, sent again and again, spends the rest at no cost in encryption.
    const auto session = cli.session("outsider");
    const auto dataset = find_dataset(session, name);
    EXPECT_EQ(dataset.budget_spent, marker + 3);
    const auto [handles, proof] = attest_questions(session, padded(session, dataset, {0})).at(0);
    const auto query = beacon_of(session, dataset).call("query", {dataset.id, handles[0], handles[1], proof});
    for (auto left = dataset.budget_left().value(); left > 0; --left) session.sender().send(query);
    expect_refusal([&] { session.sender().send(query); }, "BeaconBudgetSpent");
    for (const auto* account : {"researcher", "coordinator"})
        expect_failure(cli.attempt({"query", name, made_up_variant(0), "--as", account}), Errc::refused,
                       "privacy budget is spent");
    EXPECT_THAT(cli.must({"dataset", "show", name}), HasSubstr("0 of 33 queries left"));
    EXPECT_EQ(cli.json({"query", name, "--resume", common["query_id"].dump(), "--as", "researcher"})["count"],
              common["count"]);
}

TEST(Privacy, GoesWithAFloorFiltersGenesAndGenotypes) {
    const auto& cli = network();
    const Scratch scratch;
    cli.must({"dict", "build", scratch.write("panel.txt", "1:1:A>G\n1:2:A>G\n"), "--build", "GRCh38", "--genes",
              scratch.write("genes.bed", "1\t0\t10\tGENE\n"), "-o", scratch.at("panel.dict")});
    const auto cohort = scratch.write(
        "cohort.vcf",
        "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tA\tB\tC\tD\n"
        "1\t1\t.\tA\tG\t.\t.\t.\tGT\t1/1\t1/1\t0/1\t./.\n1\t2\t.\tA\tG\t.\t.\t.\tGT\t0/0\t0/0\t0/0\t0/1\n");
    const auto people = scratch.write("people.csv", "sample,sex\nA,female\nB,female\nC,male\nD,male\n");
    for (const bool has_genotypes : {false, true}) {
        // A sigma near 0.1 is 0 all but once in 10^12, so that every number is known.
        auto options = with_privacy(
            "1000", "4", {"--dict", scratch.at("panel.dict"), "--floor", "2", "--filters", "sex", "--max-people", "4"});
        if (has_genotypes) options.emplace_back("--genotypes");
        const auto name = cli.create(options);
        cli.must({"upload", name, cohort, "--people", people, "--as", "hospital-1"});
        cli.lock_and_finalize(name);
        EXPECT_EQ(cli.count(name, "1:1:A>G", {"--sex", "female"}), 2);
        EXPECT_EQ(cli.json({"query", name, "--gene", "GENE", "--as", "researcher"})["count"], 4);
        const auto hidden = answer_to(name, "1:2:A>G");
        EXPECT_EQ(std::tuple(hidden["below_floor"], hidden["noisy_count"], hidden["most"]),
                  std::tuple(Json(true), Json{}, Json(4)));
        if (!has_genotypes) continue;
        const auto all = answer_to(name, "1:1:A>G");
        EXPECT_EQ(std::tuple(all["homozygous"], all["hemizygous"], all["allele_count"], all["allele_number"]),
                  std::tuple(Json(2), Json{}, Json(5), Json(8)));
    }
}

TEST(Privacy, AddsUpOverTheDatasetsThatAnAccountHasJoined) {
    const auto& cli = network();
    const auto account = "hospital-" + to_hex(random_bytes(4));
    cli.must({"dev", "fund", cli.must({"account", "new", account})});
    const auto join = [&](const Arguments& options) {
        const auto name = cli.create(options);
        cli.must({"dataset", "approve", name, account});
        return std::pair{
            name, cli.attempt({"upload", name, source_path("examples/hospital-1.vcf"), "--as", account, "--json"})};
    };
    const auto [first, alone] = join(with_privacy("1", "100", {"--honest", "4"}));
    EXPECT_THAT(alone.err,
                testing::ContainsRegex("your people get epsilon 2.1.* and epsilon 1 if 4 hospitals are honest"));
    const auto exact = join({}).first;
    cli.must({"dataset", "withdraw", join(with_privacy("5", "10")).first, "--as", account});
    const auto [second, both] = join(with_privacy("1", "7"));
    const auto promise = Json::parse(both.out)["privacy"];
    EXPECT_EQ(promise["datasets"], Json::array({first, second}));
    EXPECT_NEAR(promise["total_epsilon"], privacy::epsilon_of(2 * privacy::rho_for(1, 1e-6), 1e-6), 0.001);
    EXPECT_THAT(both.err, HasSubstr(exact + ", whose answers no epsilon covers"));
}

TEST(Privacy, IsExplainedOrRefusedBeforeAnythingIsSent) {
    const auto& cli = network();
    const auto create = [&](Arguments options) {
        options.insert(options.begin(),
                       {"dataset", "create", "private-" + to_hex(random_bytes(4)), "--dict", cli.example_dictionary()});
        return cli.attempt(options);
    };
    const auto height = chain_height();
    expect_failure(create({"--epsilon", "1"}), Errc::bad_input, "all of --epsilon, --delta and --budget");
    expect_failure(create(with_privacy("1", "9", {"--noise", "4"})), Errc::bad_input,
                   "--noise does not go with --epsilon");
    expect_failure(create(with_privacy("1", "9", {"--tier", "t4"})), Errc::bad_input,
                   "--epsilon is for the packed tier");
    expect_failure(create(with_privacy("1", "9", {"--honest", "17"})), Errc::bad_input, "--honest is more than");
    expect_failure(create(with_privacy("1", "9", {"--max-people", "33554431"})), Errc::bad_input, "or --budget");
    EXPECT_EQ(chain_height(), height);
    EXPECT_THAT(create(with_privacy("1", "100")).err, HasSubstr("with 3 hospitals, sigma is 78.5 people"));
    EXPECT_THAT(create({"--floor", "5", "--filters", "sex"}).err, HasSubstr("can be undone by subtraction"));
    EXPECT_THAT(create({"--floor", "5"}).err, testing::Not(HasSubstr("subtraction")));
}

}  // namespace
}  // namespace bioeth::test
