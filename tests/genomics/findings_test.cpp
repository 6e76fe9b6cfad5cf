// What stops a count, a dictionary or a study, through the real commands.

#include <nlohmann/json.hpp>

#include "core/json.hpp"
#include "fixtures.hpp"

namespace bioeth::genomics {
namespace {

using test::run_bioeth;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class NamedFindings : public FilesTest {
protected:
    std::string dictionary(const Strings& variants) { return file(bioeth::text_of(dictionary_of(variants).bytes())); }

    /// Those of `count`.
    static Strings findings_of(Strings arguments) {
        arguments.insert(arguments.begin(), {"count", "--json"});
        const auto outcome = run_bioeth(arguments);
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        return Json::parse(outcome.out).at("findings");
    }

    test::Outcome build_from(const std::string& path, Strings options = {}) {
        options.insert(options.begin(), {"dict", "build", path, "--build", "GRCh38", "-o", scratch.at("out.dict")});
        fs::remove(scratch.at("out.dict"));
        auto outcome = run_bioeth(options);
        EXPECT_EQ(fs::exists(scratch.at("out.dict")), outcome.status == 0) << outcome.err;
        return outcome;
    }

    /// 1:3:GCA>G may be written as 1:4:CAC>C, 1:5:ACA>A and so on.
    const std::string genome = file(">1\nTTGCACACATTAGG\n");
};

TEST_F(NamedFindings, ASwapIsTheCohortsOnlyIfAReferenceShowsIt) {
    const auto right = file(vcf("a b c", {"1 12 A G 0/1 0/0 0/0"}));
    const auto backwards = file(vcf("a b c", {"1 12 G A 0/1 0/0 0/0"}));
    const auto monomorphic = file(vcf("a b c", {"1 12 A . 0/0 0/0 0/0"}));
    const auto trap = dictionary({"1:12:G>A"});
    EXPECT_THAT(findings_of({right, "--dict", trap}), ElementsAre("swapped-marker"));
    EXPECT_THAT(findings_of({monomorphic, "--dict", trap}), ElementsAre("swapped-marker"));
    EXPECT_THAT(findings_of({right, "--dict", trap, "--reference", genome}), ElementsAre("swapped-marker"));
    EXPECT_THAT(findings_of({backwards, "--dict", dictionary({"1:12:A>G"})}), ElementsAre("swapped-marker"));
    EXPECT_THAT(findings_of({backwards, "--dict", dictionary({"1:12:A>G"}), "--reference", genome}),
                ElementsAre("swapped-cohort"));
}

TEST_F(NamedFindings, AnIndelElsewhereInItsRepeatIsFoundOnEitherSide) {
    const auto aligned = dictionary({"1:3:GCA>G", "1:12:A>G"});
    const auto with = [&](const std::string& row) { return file(vcf("a", {row + " 0/1", "1 12 A G 0/1"})); };
    for (const auto* shifted : {"1 4 CAC C", "1 7 ACA A"}) {
        EXPECT_THAT(findings_of({with(shifted), "--dict", aligned}), ElementsAre("not-left-aligned"));
        EXPECT_THAT(findings_of({with(shifted), "--dict", aligned, "--reference", genome}), IsEmpty());
    }
    EXPECT_THAT(findings_of({with("1 3 GCA G"), "--dict", dictionary({"1:7:ACA>A", "1:12:A>G"})}),
                ElementsAre("not-left-aligned"));
    EXPECT_THAT(findings_of({file("variant,count\n1:7:ACA>A,1\n1:12:A>G,1\n"), "--dict", aligned}),
                ElementsAre("not-left-aligned", "unchecked-table"));
    for (const auto* other : {"1 3 GCA G", "1 7 A ACA", "1 9 ATTA A", "1 10 TT T"})
        EXPECT_THAT(findings_of({with(other), "--dict", aligned}), IsEmpty()) << other;
}

TEST_F(NamedFindings, AWholeAutosomeOrXMustHaveARowThoughOneThatFailedWillDo) {
    const auto cohort = file(vcf("a", {"1 12 A G 0/1"}) + tabbed("3 9 . A G . low . GT 0/1\n"));
    const auto everything = scratch.at("everything.tsv");
    ASSERT_EQ(run_bioeth({"count", cohort, "--build", "GRCh38", "-o", everything}).status, 0);
    for (const auto& input : {cohort, everything}) {
        for (const std::string chrom : {"2", "X"})
            EXPECT_THAT(findings_of({input, "--dict", dictionary({"1:12:A>G", chrom + ":5:A>G"})}),
                        ElementsAre("missing-chromosome"));
        EXPECT_THAT(findings_of({input, "--dict", dictionary({"1:12:A>G", "3:5:A>G", "Y:5:A>G", "MT:5:A>G"})}),
                    IsEmpty());
    }
}

TEST_F(NamedFindings, SiteFiltersMatterOnlyInAJointFile) {
    const auto panel_file = dictionary({"1:12:A>G"});
    const auto failed = [&](const std::string& samples, const std::string& rest) {
        return file(vcf(samples, {}) +
                    tabbed("1 5 . A T . low . GT " + rest + "\n1 12 . A G . PASS . GT " + rest + "\n"));
    };
    EXPECT_THAT(findings_of({failed("a b", "0/1 0/1"), "--dict", panel_file}), ElementsAre("site-filters"));
    EXPECT_THAT(findings_of({failed("a b", "0/1 0/1"), "--dict", panel_file, "--keep-failed"}), IsEmpty());
    EXPECT_THAT(findings_of({failed("a", "0/1"), failed("b", "0/1"), "--dict", panel_file}), IsEmpty());
}

TEST_F(NamedFindings, ATableKeepsThemHoweverItIsSavedOrCountedAgain) {
    const auto panel_file = dictionary({"1:12:A>G"});
    const auto table = run_bioeth({"count", file(vcf("S1 S2", {"1 12 A G 0/1 0/1"})), "--dict", panel_file, "--remove",
                                   file("s2\n"), "--keep-failed"})
                           .out;
    EXPECT_THAT(table,
                HasSubstr("# counted_with=--keep-failed --remove\n# chromosomes=1\n# findings=missed-withdrawal\n"));
    auto csv = table;
    std::ranges::replace(csv, '\t', ',');
    for (const auto& [how, saved] : resaved(csv))
        EXPECT_THAT(findings_of({file(saved), "--dict", panel_file}), ElementsAre("missed-withdrawal")) << how;
    EXPECT_EQ(run_bioeth({"count", file(table), "--dict", panel_file}).out, table);
    EXPECT_THAT(findings_of({file(table.substr(table.find('\n'))), "--dict", panel_file}),
                ElementsAre("missed-withdrawal"));

    const auto changed = [&](const std::string& line) {
        auto text = table;
        const auto start = text.find("# findings");
        return run_bioeth(
                   {"count", file(text.replace(start, text.find('\n', start) - start, line)), "--dict", panel_file})
            .err;
    };
    EXPECT_THAT(changed(""), HasSubstr("has lost its line '# findings=...'"));
    EXPECT_THAT(changed("# findings=from-the-future"), HasSubstr("upgrade bioeth"));

    const auto by_hand = run_bioeth({"count", file("variant,count\n1:12:A>G,2\n"), "--dict", panel_file}).out;
    EXPECT_THAT(findings_of({file(by_hand), "--dict", panel_file}), ElementsAre("unchecked-table"));
}

TEST_F(NamedFindings, AcceptLiftsOnlyThoseThatItNames) {
    const Strings command{"count", file(vcf("a", {"1 12 C T 0/1"})), "--dict", dictionary({"1:12:A>G"})};
    const auto with = [&](Strings options) {
        options.insert(options.begin(), command.begin(), command.end());
        return run_bioeth(options);
    };
    for (const auto& options : {Strings{}, {"--allow-poor-match"}, {"--accept", "no-consent"}}) {
        EXPECT_EQ(with(options).status, 2);
        EXPECT_THAT(with(options).err, HasSubstr("pass --accept other-build"));
    }
    EXPECT_EQ(with({"--accept", "no-consent,other-build"}).status, 0);
    EXPECT_THAT(with({"--accept", "all"}).err, HasSubstr("'all' is no finding; --accept takes: poor-match"));
    EXPECT_THAT(with({"--keep-failed", "--pass-only"}).err, HasSubstr("does not go with"));
}

TEST_F(NamedFindings, ADictionaryDoesNotPublishACohortUnasked) {
    const auto cohort = file(vcf("a", {"1 12 A G 0/1"}));
    const auto counts = file(run_bioeth({"count", cohort, "--build", "GRCh38"}).out);
    for (const auto& input : {cohort, counts}) {
        EXPECT_THAT(build_from(input).err, HasSubstr("or pass --publish-variants"));
        EXPECT_EQ(build_from(input, {"--publish-variants"}).status, 0);
    }
    EXPECT_THAT(run_bioeth({"synth", "--panel", cohort, "-o", scratch.at("trial")}).err,
                HasSubstr("--publish-variants"));
    EXPECT_EQ(build_from(file(vcf("", {"1 12 A G"})), {"--publish-variants"}).status, 0);
}

TEST_F(NamedFindings, ADictionaryDoesNotGuessTheOrderOfAlleles) {
    for (const auto& input :
         {file("1\trs1\t0\t12\tA\tG\n"), file("chr_name\tchr_position\teffect_allele\tother_allele\n1\t12\tA\tG\n")}) {
        for (const auto& options : {Strings{}, {"--reference", file(">2\nACGT\n")}})
            EXPECT_THAT(build_from(input, options).err, HasSubstr("pass --accept allele-order"));
        EXPECT_EQ(build_from(input, {"--accept", "allele-order"}).status, 0);
        ASSERT_EQ(build_from(input, {"--reference", genome}).status, 0);
        EXPECT_THAT(variants_of(Dictionary::open(scratch.at("out.dict"))), ElementsAre("1:12:A>G"));
    }
}

TEST_F(NamedFindings, RiskJudgesAPolicyThatProtectsNothingAsExactCounts) {
    const auto example = [](const std::string& name) { return test::source_path("examples/" + name).string(); };
    const auto risk = [&](Strings dictionary_options, Strings options) {
        EXPECT_EQ(build_from(example("panel.vcf"), std::move(dictionary_options)).status, 0);
        options.insert(options.begin(), {"risk", "--dict", scratch.at("out.dict"), "--max-queries", "5", "--max-power",
                                         "0.09", "--json", "--people", example("people.csv")});
        for (int hospital = 1; hospital <= 4; ++hospital)
            options.push_back(example(fmt::format("hospital-{}.vcf", hospital)));
        return Json::parse(run_bioeth(options).out);
    };
    const Strings genes{"--genes", file("7\t117199000\t117200000\tCFTR\n")};
    for (const auto& report :
         {risk({}, {"--tier", "t4", "--noise", "32"}), risk(genes, {"--noise", "32", "--floor", "40"}),
          risk({}, {"--floor", "40", "--filters", "sex"})}) {
        EXPECT_EQ(report["policy"], "exact");
        EXPECT_EQ(report["budget"], report["curves"][0]["budget"]);
    }
    EXPECT_EQ(risk({}, {"--noise", "32", "--floor", "40", "--filters", "sex"})["exact"], false);
}

TEST(FindingNames, AreEachInTheManual) {
    const std::string manual{bioeth::text_of(read_file(test::source_path("docs/files.md")))};
    for (const auto& kind : reading::finding_kinds())
        EXPECT_THAT(manual, HasSubstr(fmt::format("| `{}`{} |", kind.name, kind.breaks_privacy ? "*" : "")));
}

}  // namespace
}  // namespace bioeth::genomics
