#include <nlohmann/json.hpp>

#include "client/query/requester.hpp"
#include "expectations.hpp"
#include "protocol/holding_messages.hpp"
#include "protocol/routes.hpp"
#include "support/fill_tags.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;

TEST(Genotypes, AreRangesAboveTheFloorAndBelowItShowNothingOfWhetherARowExists) {
    const auto& cli = network();
    const Scratch scratch;
    const auto name = cli.create({"--dict", cli.made_up_dictionary(3), "--genotypes", "--floor", "2", "--max-people",
                                  "4", "--lifetime-cap", "3"});
    const auto cohort =
        scratch.write("cohort.vcf",
                      "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tA\tB\tC\tD\n"
                      "1\t1\t.\tA\tG\t.\t.\t.\tGT\t0/1\t1/1\t0/1\t./.\n"
                      "1\t2\t.\tA\tG\t.\t.\t.\tGT\t0/1\t./.\t./.\t0/0\n");
    cli.must({"upload", name, cohort, "--as", "hospital-1"});
    cli.lock_and_finalize(name);

    const auto common = answer_to(name, made_up_variant(0));
    EXPECT_EQ(common["count"], 3);
    EXPECT_EQ(common["transactions"], 1);
    EXPECT_EQ(common["allele_number"], 6);
    EXPECT_EQ(common["allele_count"], nullptr);
    EXPECT_EQ(common["allele_count_range"], Json::array({3, 4}));
    EXPECT_THAT(cli.attempt({"query", name, "--resume", common["query_id"].dump(), "--as", "researcher"}).err,
                HasSubstr("3 to 4 of 6 called alleles, a frequency of 0.5 to 0.6667"));

    // What the key parties open, before any client words it.
    const auto session = cli.session("researcher");
    for (const std::uint64_t marker : {1, 2}) {
        const auto answer = answer_to(name, made_up_variant(marker));
        EXPECT_EQ(answer["allele_number"], nullptr);
        const protocol::ResultRequest released{protocol::Handle::parse(answer["handle"].get<std::string>()),
                                               chain_height()};
        const auto opened =
            session.key_parties().decrypt(session.sender().key(), find_dataset(session, name).beacon, released,
                                          session.coprocessors().result(released, session.sender().key()));
        EXPECT_TRUE(opened == 0) << marker;
    }
}

TEST(Genotypes, DoNotShowOneWomanBesideTenMen) {
    const auto& cli = network();
    const Scratch scratch;
    const auto name =
        cli.create({"--dict", cli.made_up_dictionary(2), "--genotypes", "--floor", "10", "--max-people", "60"});
    cli.must(
        {"upload", name,
         scratch.write("counts.csv",
                       "variant,count,homozygous,hemizygous,allele_number\n1:1:A>G,11,0,10,80\n1:2:A>G,40,0,39,80\n"),
         "--as", "hospital-1"});
    cli.lock_and_finalize(name);
    EXPECT_EQ(answer_to(name, made_up_variant(0))["hemizygous_range"], Json::array({0, 11}));
    EXPECT_EQ(answer_to(name, made_up_variant(1))["hemizygous_range"], Json::array({31, 40}));

    // A client of release 0.1.0 would take that for exactly 40.
    const auto session = cli.session("researcher");
    const auto ask_as_older_client = [&](const std::string& dataset) {
        const auto request = protocol::HoldingsRequest{protocol::dataset_id(dataset), 0}.encode();
        return session.coprocessors().poll(protocol::kHoldingsRoute, request, [](const auto&) { return false; }).at(0);
    };
    EXPECT_THAT(ask_as_older_client(name).failure.value().what(), HasSubstr("upgrade bioeth"));
    EXPECT_TRUE(ask_as_older_client(cli.create({"--genotypes"})).reply);
}

TEST(Genotypes, OnTheKeyedTierKeepTheFloorsRulesAndGiveALowerBoundForAFrequency) {
    const auto& cli = network();
    const Scratch scratch;
    const auto name =
        cli.create({"--build", "GRCh38", "--max-entries", "4", "--genotypes", "--floor", "5", "--max-people", "60"});
    const std::string heading = "# people=50\nvariant,count,homozygous,hemizygous,allele_number\n";
    const std::map<std::string, std::string> tables{
        {"hospital-1", "X:1:A>G,12,3,4,80\nX:2:A>G,3,2,1,80\nX:3:A>G,20,0,20,80\nX:4:A>G,9,1,0,80\nX:5:A>G,0,0,0,80\n"},
        {"hospital-2", "X:1:A>G,8,3,3,80\nX:2:A>G,1,1,0,80\nX:3:A>G,1,0,0,80\n"}};
    for (const auto& [hospital, rows] : tables)
        cli.must(
            {"upload", name, scratch.write("counts.csv", heading + rows), "--assume-normalized", "--as", hospital});
    cli.lock_and_finalize(name);
    const auto ask = [&](const std::string& variant, Arguments more = {}) {
        more.insert(more.begin(), {"query", name, variant, "--assume-normalized", "--as", "researcher"});
        return cli.json(more);
    };

    const auto plain = ask("X:1:A>G");
    EXPECT_EQ(plain["transactions"], 1);
    EXPECT_EQ((Json{plain["count"], plain["homozygous"], plain["hemizygous"], plain["allele_count"]}),
              (Json{20, 6, 7, 26}));
    EXPECT_EQ(plain["allele_number"], nullptr);
    EXPECT_EQ(plain["allele_frequency"], nullptr);
    const auto shared = ask("X:1:A>G", {"--everyone"});
    EXPECT_DOUBLE_EQ(shared["allele_frequency"], 26.0 / 200);
    EXPECT_EQ(shared["allele_frequency_is_lower_bound"], true);
    EXPECT_EQ(ask("X:3:A>G")["hemizygous_range"], Json::array({17, 21})) << "one woman is beside twenty men";
    const auto hidden = ask("X:4:A>G");
    EXPECT_EQ(hidden["homozygous_range"], Json::array({0, 4}));
    EXPECT_DOUBLE_EQ(hidden["allele_frequency"], 9.0 / 200);

    // What the key parties open, before any client words it.
    const auto session = cli.session("researcher");
    const auto dataset = find_dataset(session, name);
    EXPECT_TRUE(client::ask(session, dataset, panel_of(session, dataset), {"X:2:A>G", 0}).value == 0);
}

TEST(Genotypes, AreForThePackedAndKeyedTiersWithoutNoise) {
    const auto& cli = network();
    const auto dictionary = cli.example_dictionary();
    for (auto [options, cause] : std::vector<std::pair<Arguments, std::string>>{
             {{"--dict", dictionary, "--noise", "4"}, "does not go with --noise"},
             {{"--dict", dictionary, "--tier", "t4"}, "counts carriers alone"},
             {{"--build", "GRCh38", "--noise", "4"}, "does not go with --noise"},
             {{"--dict", dictionary, "--max-people", "16777216"}, "two alleles for each person"}}) {
        options.insert(options.begin(), {"dataset", "create", "refused", "--genotypes"});
        expect_failure(cli.attempt(options), Errc::bad_input, cause);
    }
}

TEST(RealCohort, TwoHospitalsGiveTheFrequenciesOfBcftoolsOnChromosomeX) {
    const auto cohort = outside_data("data/cohort/1kg.chrX.GRCh37.vcf.gz");
    if (!cohort) GTEST_SKIP() << "the 1000 Genomes files are absent";
    const auto& cli = network();
    const Scratch scratch;
    cli.must({"dict", "build", *cohort, "--build", "GRCh37", "--publish-variants", "-o", scratch.at("x.dict")});
    const auto name = cli.create({"--dict", scratch.at("x.dict"), "--genotypes", "--max-people", "65535"});
    const auto some =
        scratch.write("some.txt", run({"/bin/sh", "-c", R"(bcftools query -l "$0" | head -500)", *cohort}).out);
    cli.must({"upload", name, *cohort, "--keep", some, "--as", "hospital-1"});
    cli.must({"upload", name, *cohort, "--remove", some, "--as", "hospital-2"});
    cli.lock_and_finalize(name);

    const auto all = fill_tags(*cohort);
    const auto most = [&](std::size_t tag, bool is_diploid) {
        return *std::ranges::max_element(
            all, {}, [&](const auto& row) { return (row.second[2] == 2 * 1126) == is_diploid ? row.second[tag] : 0; });
    };
    for (const auto& [variant, tags] : {most(0, true), most(0, false), *all.begin()}) {
        const auto answer = answer_to(name, variant);
        EXPECT_EQ((Tags{answer["homozygous"], answer["allele_count"], answer["allele_number"]}), tags) << variant;
        EXPECT_DOUBLE_EQ(answer["allele_frequency"], static_cast<double>(tags[1]) / static_cast<double>(tags[2]));
    }
}

}  // namespace
}  // namespace bioeth::test
