#include "expectations.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;

std::string cohort_with(const std::string& calls) {
    return "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\ta\tb\tc\td\n"
           "7\t117199644\t.\tC\tT\t.\t.\t.\tGT:GQ\t" +
           calls + '\n';
}

TEST(CohortQuality, AnUploadWithoutCallsSendsNothingAndLeavesItsReport) {
    const auto& cli = network();
    const Scratch scratch;
    const auto name = cli.create();
    const auto height = chain_height();
    expect_failure(cli.attempt({"upload", name, scratch.write("cohort", cohort_with("./.\t./.\t./.\t./.")), "--report",
                                scratch.at("report"), "--as", "hospital-1"}),
                   Errc::bad_input, "hold no called genotype");
    EXPECT_EQ(chain_height(), height);
    EXPECT_THAT(scratch.read("report"),
                testing::AllOf(HasSubstr("an upload to " + name), HasSubstr("call rate 0.0%"),
                               HasSubstr("These findings stop an upload: missing-chromosome no-calls.")));
}

TEST(CohortQuality, AnAnswerLeavesOutPoorCallsAndWhoeverWithdrew) {
    const auto& cli = network();
    const Scratch scratch;
    const auto name = cli.create();
    cli.must({"upload", name, scratch.write("cohort", cohort_with("0/1:50\t1/1:20\t0/1:19\t0/1:50")), "--min-gq", "20",
              "--remove", scratch.write("withdrawn", "d\n"), "--accept", "missing-chromosome", "--as", "hospital-1"});
    cli.lock_and_finalize(name);
    EXPECT_EQ(cli.count(name, kVariant), 2U);
}

}  // namespace
}  // namespace bioeth::test
