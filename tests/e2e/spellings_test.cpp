#include "expectations.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;

TEST(Spellings, AreTheSameOnTheCommandLineAndInAList) {
    const auto cli = network().remembering();
    const Scratch scratch;
    const auto genome = scratch.write("genome.fa", ">chr1\nACGTGCACACATTGACCTAG\n");
    cli.must({"dict", "build", scratch.write("panel.csv", "rsid,variant\nrs5,1:5:GCA>G\nrs7,1:14:G>A\nrs7,1:14:G>T\n"),
              "--build", "GRCh38", "-o", scratch.at("panel.dict")});
    const auto name = cli.create({"--dict", scratch.at("panel.dict")});
    cli.must({"upload", name, scratch.write("counts.csv", "variant,count\n1:5:GCA>G,9\n1:14:G>A,2\n1:14:G>T,4\n"),
              "--as", "hospital-1"});
    cli.lock_and_finalize(name);
    const auto ask = [&](Arguments question) {
        question.insert(question.begin(), {"query", name, "--as", "researcher"});
        return cli.attempt(question);
    };
    const auto counts_in = [&](Arguments question) {
        question.emplace_back("--json");
        std::vector<int> counts;
        for (const auto& row : Json::parse(ask(question).out)) counts.push_back(row["count"]);
        return counts;
    };

    for (const Arguments& spelled : std::vector<Arguments>{{"rs5"},
                                                           {"NC_000001.11:5:CACACA:CACA"},
                                                           {"chr1:g.6_7del"},
                                                           {"NC_000001.11:g.10_11del", "--reference", genome}}) {
        EXPECT_EQ(ask(spelled).out, "9\n") << spelled[0];
        Arguments listed{"--file", scratch.write("list", spelled[0] + "\n")};
        listed.insert(listed.end(), spelled.begin() + 1, spelled.end());
        EXPECT_EQ(counts_in(listed), std::vector{9}) << spelled[0];
    }
    EXPECT_EQ(counts_in({"--file", scratch.write("list", "rsID\nrs7\nrs8\n")}), (std::vector{2, 4}));
    EXPECT_EQ(counts_in({"--file", scratch.write("list", "rs7,rs5\n")}), (std::vector{9, 2, 4}));
    expect_failure(ask({"--file", scratch.write("list", "rs7\nrs5x\n")}), Errc::bad_input, "list:2");
    EXPECT_EQ(counts_in({"chr1:7-14"}), (std::vector{9, 2, 4}));
    EXPECT_EQ(counts_in({"NC_000001.11:8-1,000"}), (std::vector{2, 4}));

    expect_failure(ask({"rs7"}), Errc::bad_input, "1:14:G>A, 1:14:G>T");
    expect_failure(ask({"rs8"}), Errc::not_in_panel, "rs8");
    expect_failure(ask({"1:15-20"}), Errc::not_in_panel, "no variant there");
    expect_failure(ask({"NC_000001.10:1-20"}), Errc::bad_input, "GRCh37");
    expect_failure(ask({"NC_000001.11:g.10_11del"}), Errc::bad_input, "--reference");
    const std::string transcript = "NM_000492.4:c.1521_1523del";
    expect_failure(ask({transcript}), Errc::bad_input, "VariantValidator");
    expect_failure(ask({"--file", scratch.write("list", transcript)}), Errc::bad_input, "VariantValidator");
    EXPECT_EQ(cli.json({"audit", name, "--summary"})["total"]["queries"], 3);
}

TEST(Spellings, OfARangeTakeInNoMoreThan200Variants) {
    const auto& cli = network();
    const auto name = cli.create({"--dict", cli.made_up_dictionary(201)});
    EXPECT_THAT(attempt_query(name, "1:1-201").err, HasSubstr("at most 200"));
}

}  // namespace
}  // namespace bioeth::test
