// Filters, thresholds and call rates.

#include "core/seeded_random.hpp"
#include "core/text.hpp"
#include "rows.hpp"

namespace bioeth::genomics {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Quality : public RowsTest {
protected:
    /// Some values are missing, some are left off a column's end, and many lie at or beside the thresholds.
    static Strings made_up_rows(std::uint32_t rows, std::uint32_t people) {
        auto generator = seeded(17, 0);
        const auto below = [&generator](std::uint32_t bound) { return draw_below(generator, bound); };
        const auto value = [&](std::uint32_t bound) { return below(10) == 0 ? "." : std::to_string(below(bound)); };
        Strings made;
        for (std::uint32_t row = 1; row <= rows; ++row) {
            auto& text =
                made.emplace_back(fmt::format("{} A C,G {} . GT:GQ:DP", 10 * row, below(8) == 0 ? "low" : "PASS"));
            for (std::uint32_t person = 0; person < people; ++person) {
                text += fmt::format(" {}/{}:{}", value(3), value(3), below(20) == 0 ? "19.5" : value(40));
                if (below(20) > 0) text += ':' + value(25);
            }
        }
        return made;
    }

    Cells count_with_bcftools(const std::string& path, const std::string& failing) {
        run_tool({"bcftools", "filter", "--set-GTs", ".", "--exclude", failing, "-o", scratch.at("set.vcf"), path});
        run_tool({"bcftools", "norm", "-m-", "-o", scratch.at("split.vcf"), scratch.at("set.vcf")});
        const auto table = run_tool(
            {"bcftools", "query", "-f", R"(%CHROM:%POS:%REF>%ALT %N_PASS(GT~"1")\n)", scratch.at("split.vcf")});
        Cells cells;
        for (const auto line : words(table, "\n")) {
            const auto fields = words(line);
            if (fields.at(1) != "0") cells[std::string{fields[0]}] = parse_digits(fields[1]).value();
        }
        return cells;
    }
};

TEST_F(Quality, ThresholdsGiveTheCountsOfBcftools) {
    request.keep_failed = true;
    const auto rows = made_up_rows(200, 60);
    const auto path = vcf_of(rows);
    const auto markers = build_path(path);
    auto previous = count_rows(rows, markers);
    for (const auto& [gq, dp] : {std::pair{20, 0}, {0, 10}, {20, 10}}) {
        request.min_gq = gq;
        request.min_dp = dp;
        const auto cells = count_rows(rows, markers);
        EXPECT_EQ(cells, count_with_bcftools(path, fmt::format("FMT/GQ<{} | FMT/DP<{}", gq, dp))) << gq << ' ' << dp;
        EXPECT_EQ(cells.size(), 400U);
        EXPECT_NE(cells, std::exchange(previous, cells));
    }
}

TEST_F(Quality, AThresholdThatCannotBeCheckedIsReported) {
    request.min_gq = 20;
    EXPECT_EQ(count_rows({"100 A C . . GT:GQ 0/1:20 0/1:19 0/1:."}, {kAToC}), (Cells{{kAToC, 2}}));
    EXPECT_THAT(found(), AllOf(HasSubstr("1 calls count as missing: GQ is below 20"),
                               HasSubstr("warning: 1 calls have no GQ"), HasSubstr("call rate 66.6%: 2 of 3")));
    count_rows({"100 A C . . GT:DP 0/1:20"}, {kAToC});
    EXPECT_THAT(stops(), ElementsAre(HasSubstr("--min-gq could not check them")));
    EXPECT_THAT(refusal([&] { count_paths({vcf_of({"100 A C . . GT:GQ 0/1:high"})}, dictionary_of({kAToC})); }),
                HasSubstr("GQ of sample 1 is not one number"));
    EXPECT_THAT(refusal([&] { count("variant,count\n1:100:A>C,4\n", {kAToC}); }), HasSubstr("cannot apply"));
}

TEST_F(Quality, TheFiltersOfRowsAllelesAndSamplesHoldUnlessFailuresAreKept) {
    request.keep_failed = true;
    const Strings rows{"100 A C PASS . GT:FT 0/1:PASS 0/1:. 0/1:LowGQ;LowDP",
                       "200 A C,G PASS AS_FilterStatus=PASS,VQSRTranche GT 0/1 0/2 1/2",
                       "300 A C,G PASS AS_FilterStatus=weak,strand|SITE GT 0/1 0/2 1/2",
                       "400 A C low . GT 0/1 0/0 0/0"};
    const Strings markers{kAToC, "1:200:A>C", "1:200:A>G", "1:300:A>C", "1:300:A>G", "1:400:A>C"};
    EXPECT_EQ(count_rows(rows, markers).size(), 6U);
    EXPECT_THAT(found(), AllOf(HasSubstr("1 calls counted although FT"), HasSubstr("2 rows counted although an ALT's"),
                               HasSubstr("1 rows counted although FILTER")));
    request.keep_failed = false;
    EXPECT_EQ(count_rows(rows, markers), (Cells{{kAToC, 2}, {"1:200:A>C", 2}, {"1:300:A>G", 2}}));
}

TEST_F(Quality, ALabelIsNoFailure) {
    const std::string header = "##contig=<ID=1>\n##FORMAT=<ID=GT,Number=1,Type=String,Description=\"\">\n";
    for (const auto& [filter, carriers] : std::map<std::string, std::size_t>{{"MONOALLELIC", 1},
                                                                             {"NA", 1},
                                                                             {"RefCall", 1},
                                                                             {"PASS;GENOTYPED", 1},
                                                                             {"TYPED;PASS", 1},
                                                                             {"MONOALLELIC;low", 0},
                                                                             {"low", 0}}) {
        auto meta = header;
        for (const auto name : words(filter, ";")) meta += fmt::format("##FILTER=<ID={},Description=\"\">\n", name);
        const auto path = file(vcf("a", {}, meta) + tabbed("1 100 . A C . " + filter + " . GT 0/1\n"));
        write_bcf(path + ".bcf", path);
        for (const auto& each : {path, path + ".bcf"})
            EXPECT_EQ(count_paths({each}, dictionary_of({kAToC})).size(), carriers) << filter << ' ' << each;
    }
}

TEST_F(Quality, AFailureThatFitsNoOneAlleleStopsAnUploadUnlessAllHaveFailed) {
    for (const std::string status : {"PASS,VQSRTranche", "SITE|weak"}) {
        EXPECT_EQ(count_rows({"100 A C PASS AS_FilterStatus=" + status + " GT 0/1"}, {kAToC}), (Cells{{kAToC, 1}}));
        EXPECT_THAT(stops(), ElementsAre(HasSubstr("fits no one allele")));
    }
    EXPECT_EQ(count_rows({"100 A C PASS AS_FilterStatus=weak,strand GT 0/1"}, {kAToC}), Cells{});
    EXPECT_THAT(stops(), IsEmpty());
}

TEST_F(Quality, TheCallRateIsOfThePeopleAndRowsThatCount) {
    const Strings rows{"100 A C . . GT 0/1 ./. . ./.", "150 A C . . GT ./. ./. ./. ./.",
                       "200 A C . . GT ./0 0/0 . ./."};
    request.remove = file("s4\n");
    count_rows(rows, {kAToC, "1:200:A>C"});
    EXPECT_THAT(found(),
                AllOf(HasSubstr("call rate 50.0%: 3 of 6"), HasSubstr("warning: 1 samples have no call on most")));
    EXPECT_THAT(stops(), IsEmpty());
}

TEST_F(Quality, AFileWithoutAnyCallStopsAnUpload) {
    const auto upload = [&](const Strings& paths) {
        count_paths(paths, dictionary_of({kAToC}));
        return refusal([&] { findings.require_accepted({}); });
    };
    const auto called = file(vcf("a", {"1 100 A C 0/1"}));
    const auto small = file(vcf("b c", {"1 100 A C,<NON_REF> ./. ./.", "1 200 A C 0/1 0/1"}));
    const auto large = file(vcf("b c", Strings(10, "1 100 A C ./. ./.")));
    EXPECT_THAT(upload({small}), HasSubstr("the cohort hold no called genotype"));
    EXPECT_THAT(upload({called, large}), HasSubstr(large + " hold no called genotype"));
    EXPECT_EQ(upload({called, small}), "(accepted)");
    EXPECT_THAT(findings.warnings, ElementsAre(HasSubstr("2 samples have no call")));
}

}  // namespace
}  // namespace bioeth::genomics
