#include "expectations.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;

class Everyone : public testing::Test {
protected:
    Outcome ask(const std::string& name, Arguments question) const {
        question.insert(question.begin(), {"query", name, "--assume-normalized", "--as", "researcher"});
        return cli.attempt(question);
    }

    /// Two women and a man, from genotypes. Then 1,200 women and 800 men, from a table of this release's.
    std::string publish(Arguments options,
                        const std::string& people_line = "# people_by_filter=2000 0 1200 800 0 0\n") const {
        options.insert(options.end(), {"--filters", "sex", "--max-people", "2000"});
        const auto name = cli.create(options);
        const auto cohort =
            scratch.write("cohort.vcf",
                          "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tA\tB\tC\n"
                          "1\t1\t.\tA\tG\t.\t.\t.\tGT\t0/1\t./.\t0/0\n");
        cli.must({"upload", name, cohort, "--people",
                  scratch.write("people.csv", "sample,sex\nA,female\nB,female\nC,male\n"), "--assume-normalized",
                  "--as", "hospital-1"});
        const auto table =
            "# filters=sex\n# people=2000\n" + people_line + "variant,sex,count\n1:1:A>G,any,2\n1:1:A>G,male,2\n";
        const auto upload = cli.attempt(
            {"upload", name, scratch.write("counts.csv", table), "--assume-normalized", "--as", "hospital-2"});
        EXPECT_EQ(upload.err.find("does not state its people") != std::string::npos, people_line.empty()) << upload.err;
        cli.lock_and_finalize(name);
        return name;
    }

    const Cli cli = network().remembering();
    const Arguments packed{"--dict", cli.made_up_dictionary(1)};
    Scratch scratch;
};

TEST_F(Everyone, IsOneQueryForEachChoiceOfFiltersAndThenStandsInEachAnswer) {
    for (const auto& tier : {packed, {"--build", "GRCh38", "--max-entries", "2"}}) {
        const auto name = publish(tier);
        EXPECT_EQ(Json::parse(ask(name, {"1:1:A>G", "--json"}).out)["people"], nullptr);
        EXPECT_THAT(ask(name, {"1:1:A>G", "--everyone"}).err, HasSubstr("only the number of people cost a query"));
        EXPECT_EQ(ask(name, {"--everyone"}).out, "2003\n");
        const auto later = ask(name, {"1:1:A>G"});
        EXPECT_EQ(later.out, "3\n");
        EXPECT_THAT(later.err, HasSubstr("3 of 2,003"));
        EXPECT_EQ(ask(name, {"1:1:A>G", "--everyone", "--sex", "female"}).out, "1 of 1,202\n");
        EXPECT_THAT(ask(name, {"--file", scratch.write("list", "1:1:A>G\n"), "--everyone"}).out,
                    testing::EndsWith("build\tpeople\n1\t1\tA\tG\tany\tany\tany\t3\t3\t3\texact\t1\tGRCh38\t2003\n"));
        EXPECT_EQ(cli.json({"audit", name, "--summary"})["total"]["queries"], 4);
    }
}

TEST_F(Everyone, HasTheDatasetsNoiseAndFloor) {
    auto options = packed;
    options.insert(options.end(), {"--noise", "1024", "--floor", "1100"});
    const auto name = publish(options);
    std::set<std::uint64_t> noises;
    for (const auto& [sex, people] : {std::pair{"any", 2003U}, {"female", 1202U}}) {
        const auto answer = Json::parse(ask(name, {"--everyone", "--sex", sex, "--json"}).out);
        EXPECT_LE(answer["least"], people);
        EXPECT_GE(answer["most"], people);
        noises.insert(answer["count"].get<std::uint64_t>() - people);
    }
    EXPECT_GT(*noises.rbegin(), 0);
    EXPECT_EQ(ask(name, {"--everyone", "--sex", "other"}).out, "fewer than 1100\n");
}

TEST_F(Everyone, IsRefusedForFreeWhereItWouldBeTooLowOrIsNotStored) {
    const auto lacking = publish(packed, "");
    const auto scanned = cli.publish({"--tier", "t4"});
    const auto height = chain_height();
    expect_failure(ask(lacking, {"--everyone"}), Errc::bad_input,
                   "hospital-2 has uploaded a counts table that does not");
    expect_failure(ask(lacking, {"1:1:A>G", "--everyone"}), Errc::bad_input, "has no number of people");
    expect_failure(ask(scanned, {"--everyone"}), Errc::bad_input, "only the packed and keyed tiers");
    EXPECT_EQ(chain_height(), height);
    EXPECT_EQ(cli.json({"dataset", "show", lacking})["denominator"], false);
    EXPECT_EQ(ask(lacking, {"1:1:A>G"}).out, "3\n");
}

}  // namespace
}  // namespace bioeth::test
