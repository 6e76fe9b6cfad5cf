#include <nlohmann/json.hpp>

#include "core/json.hpp"
#include "core/process.hpp"
#include "fixtures.hpp"

namespace bioeth::genomics {
namespace {

using test::run_bioeth;
using testing::HasSubstr;
using testing::Not;

Counts counts_for_upload(const CountRequest& request, const Dictionary& dictionary) {
    reading::Findings findings;
    auto counts = count_carriers(request, dictionary, {}, findings);
    findings.require_accepted(request.acceptance);
    return counts;
}

class Verbs : public FilesTest {
protected:
    void SetUp() override {
        ASSERT_EQ(run_bioeth({"dict", "build", example("panel.vcf"), "--build", "GRCh38", "-o", dict}).status, 0);
    }

    static std::string example(const std::string& name) { return test::source_path("examples/" + name).string(); }

    /// Runs `count` with the file on a pipe.
    [[nodiscard]] test::Outcome count_piped(const std::string& path) const {
        return test::run({"/bin/sh", "-c", R"(cat "$1" | "$0" count - --dict "$2")",
                          own_program().replace_filename("bioeth"), path, dict});
    }

    const std::string dict = scratch.at("panel.dict");
};

TEST_F(Verbs, TheExamplesHoldTheDemosCounts) {
    std::map<int, int> totals;
    std::vector<int> entries;
    for (const auto* hospital : {"hospital-1.vcf", "hospital-2.vcf", "hospital-3.vcf", "hospital-4.vcf"}) {
        const auto result = Json::parse(run_bioeth({"count", example(hospital), "--dict", dict, "--json"}).out);
        entries.push_back(result["cells"]);
        for (const auto& row : result["counts"]) totals[row["pos"]] += row["carriers"].get<int>();
    }
    EXPECT_THAT(entries, testing::ElementsAre(8, 8, 8, 7));
    EXPECT_EQ(totals[117199644], 43);
    EXPECT_EQ(totals[153296891], 26);
    EXPECT_EQ(totals[19952036], 14);
}

TEST_F(Verbs, TablesHaveTheirDocumentedColumnsAndNameNoSample) {
    EXPECT_THAT(run_bioeth({"dict", "show", dict}).out,
                testing::StartsWith(tabbed("chrom pos ref alt marker_id\n1 11796400 G A 0x")));
    EXPECT_EQ(Json::parse(run_bioeth({"dict", "show", dict, "--json"}).out)["markers"].size(), 16U);
    const auto counted =
        run_bioeth({"count", example("hospital-1.vcf"), "--dict", dict, "--people", example("people.csv"), "--filters",
                    "sex+age+phenotype", "--terms", example("terms.txt")});
    EXPECT_THAT(counted.out,
                HasSubstr(tabbed("\nchrom pos ref alt sex age phenotype carriers\n1 11796400 G A any any any 3\n")));
    EXPECT_THAT(counted.err, HasSubstr("24 of 24 people matched"));
    EXPECT_THAT(counted.out + counted.err, Not(HasSubstr("H1-")));
}

TEST_F(Verbs, AFailureLeavesTheOutputAsItWas) {
    const auto output = scratch.write("out", "earlier");
    const auto broken = file(vcf("a", {"7 117199644 C T 0/1", "7 123abc C T 0/1"}));
    const std::vector<Strings> commands{
        {"count", broken, "--dict", dict, "-o", output},
        {"count", broken, "--dict", dict},
        {"count", example("hospital-1.vcf"), "--dict", broken, "-o", output},
        {"count", example("hospital-1.vcf"), "--dict", dict, "--keep", output, "-o", output},
        {"dict", "build", broken, "--build", "GRCh38", "-o", output},
        {"dict", "build", example("panel.vcf"), "--build", "GRCh37", "-o", output}};
    for (const auto& command : commands) {
        const auto outcome = run_bioeth(command);
        EXPECT_EQ(outcome.status, 2) << outcome.err;
        EXPECT_EQ(outcome.out, "");
        EXPECT_EQ(scratch.read("out"), "earlier");
    }
}

TEST_F(Verbs, AReportTellsAStewardWhatWasCountedAndNamesNobody) {
    const auto cohort = file(vcf("Smith Jones Brown", {"7 117199644 C T 0/1 ./. 0/1", "7 5 M A 0/1 0/1 0/1"}));
    const Strings command{"count",         cohort,     "--dict", dict,       "--remove",
                          file("Brown\n"), "--min-gq", "20",     "--report", scratch.at("report")};
    ASSERT_EQ(run_bioeth(command).status, 0);
    const auto report = scratch.read("report");
    for (const auto* line :
         {"bioeth cohort report, format 2", "16 variants on GRCh38", "counted with --min-gq 20 --remove",
          "2 people in 1 file", "1 samples were left out", "1 of 16 markers matched", "call rate 50.0%",
          "1 row skipped: REF holds", "could not check them",
          "These findings stop an upload: missing-chromosome missing-quality."}) {
        EXPECT_THAT(report, HasSubstr(line));
    }
    EXPECT_THAT(report, Not(testing::ContainsRegex("Smith|Jones|Brown")));
    EXPECT_EQ(fs::status(scratch.at("report")).permissions(), fs::perms::owner_read | fs::perms::owner_write);
    EXPECT_THAT(run_bioeth({"count", cohort, "--dict", dict, "--report", cohort}).err, HasSubstr("is also an input"));
    EXPECT_THAT(run_bioeth({"count", cohort, "--dict", dict, "--report", scratch.at("o"), "-o", scratch.at("o")}).err,
                HasSubstr("name the same file"));
}

TEST_F(Verbs, APipeIsReadAndItsTruncationIsNoticed) {
    const auto plain = example("hospital-2.vcf");
    write_compressed(scratch.at("bgzip"), bioeth::text_of(read_file(plain)), "w");
    write_bcf(scratch.at("bcf"), plain);
    for (const auto* name : {"bgzip", "bcf"}) {
        EXPECT_EQ(count_piped(scratch.at(name)).out, run_bioeth({"count", plain, "--dict", dict}).out);
        const auto whole = scratch.read(name);
        const auto cut = count_piped(file(whole.substr(0, whole.size() - 28)));
        EXPECT_EQ(cut.status, 2) << name;
        EXPECT_THAT(cut.err, HasSubstr("standard input is truncated"));
    }
}

TEST_F(Verbs, AnUploadStopsOnAPoorMatchOrTooManyPeople) {
    const auto dictionary = Dictionary::open(dict);
    CountRequest wanted{{file(vcf("a b", {}))}};
    const auto upload = [&](std::uint64_t max_people) {
        wanted.max_people = max_people;
        return refusal([&] { std::ignore = counts_for_upload(wanted, dictionary); });
    };
    EXPECT_THAT(upload(2), HasSubstr("nothing matched"));
    wanted.acceptance.findings = {reading::Finding::poor_match};
    EXPECT_EQ(upload(2), "(accepted)");
    EXPECT_THAT(upload(1), HasSubstr("the cohort has 2 people"));
}

TEST_F(Verbs, SynthWritesTheSameUploadableFilesForOneSeed) {
    const auto synth = [&](const std::string& folder, const std::string& seed) {
        return run_bioeth(
            {"synth", "--markers", "1000", "--hospitals", "2", "--seed", seed, "-o", scratch.at(folder), "--json"});
    };
    const auto result = Json::parse(synth("a", "7").out);
    synth("b", "7");
    synth("c", "8");
    EXPECT_EQ(scratch.read("a/hospital-2.tsv"), scratch.read("b/hospital-2.tsv"));
    EXPECT_NE(scratch.read("a/panel.dict"), scratch.read("c/panel.dict"));
    const auto dictionary = Dictionary::open(scratch.at("a/panel.dict"));
    EXPECT_EQ(dictionary.size(), 1000U);
    EXPECT_EQ(counts_for_upload({{scratch.at("a/hospital-2.tsv")}}, dictionary).cells.size(),
              result["hospitals"][1]["entries"]);

    ASSERT_EQ(run_bioeth({"synth", "--panel", example("panel.vcf"), "--markers", "5", "-o", scratch.at("d")}).status,
              0);
    const auto chosen = variants_of(Dictionary::open(scratch.at("d/panel.dict")));
    EXPECT_EQ(chosen.size(), 5U);
    EXPECT_THAT(chosen, testing::IsSubsetOf(variants_of(Dictionary::open(dict))));
    EXPECT_EQ(run_bioeth({"synth", "--density", "5", "-o", scratch.at("e")}).status, 2);
    EXPECT_FALSE(fs::exists(scratch.at("e")));
}

TEST_F(Verbs, RiskPrintsATableAndDrawsIt) {
    Strings command{"risk",
                    "--dict",
                    dict,
                    "--noise",
                    "4",
                    "--floor",
                    "5",
                    "--max-queries",
                    "20",
                    "--plot",
                    scratch.at("plot"),
                    example("hospital-1.vcf")};
    EXPECT_THAT(run_bioeth(command).err, HasSubstr("needs at least 60 people"));
    EXPECT_FALSE(fs::exists(scratch.at("plot")));
    for (const auto* more : {"hospital-2.vcf", "hospital-3.vcf", "hospital-4.vcf"}) command.push_back(example(more));
    const auto table = run_bioeth(command).out;
    EXPECT_THAT(
        table,
        HasSubstr(
            "\nqueries\texact\tfresh noise 4\tfixed noise 4\tfixed noise 4, floor 5\tstandard error\tcontrol\n1\t0."));
    EXPECT_THAT(table, HasSubstr("A better attacker may exist"));
    EXPECT_THAT(scratch.read("plot"), HasSubstr(">fixed noise 4, floor 5</text>"));
    command.emplace_back("--json");
    EXPECT_EQ(Json::parse(run_bioeth(command).out)["queries"], Json({1, 2, 3, 5, 7, 10, 20}));
}

TEST_F(Verbs, RiskDrawsTheProvenBoundAndSaysWhatThePolicyCosts) {
    Strings command{"risk",     "--dict", dict,       "--epsilon", "1",      "--delta",         "1e-6",
                    "--budget", "10",     "--honest", "2",         "--plot", scratch.at("plot")};
    for (int hospital = 1; hospital <= 4; ++hospital)
        command.push_back(example(fmt::format("hospital-{}.vcf", hospital)));
    const auto text = run_bioeth(command).out;
    for (const auto* part : {"\tcontrol\tproven bound\n", "# Proven: with all 10 queries", "Cost for the rare",
                             "Cost for the common", "on the attacker's side"})
        EXPECT_THAT(text, HasSubstr(part));
    EXPECT_THAT(scratch.read("plot"), HasSubstr(">proven bound</text>"));
    command.emplace_back("--json");
    const auto report = Json::parse(run_bioeth(command).out);
    EXPECT_EQ(report["queries"].back(), 10) << "the chain allows no more";
    EXPECT_EQ(report["bound"].back(), report["bound_at_budget"]);
    command.insert(command.end(), {"--tier", "t4"});
    EXPECT_THAT(run_bioeth(command).err, HasSubstr("--epsilon is for the packed tier"));
}

TEST_F(Verbs, RiskSaysThatItIsOfAnUpdateAndStatesTheLimit) {
    const auto risk = [&](Strings options) {
        options.insert(options.begin(), {"risk", "--dict", dict, "--max-queries", "5", "--json"});
        for (int hospital = 1; hospital <= 4; ++hospital)
            options.push_back(example(fmt::format("hospital-{}.vcf", hospital)));
        return run_bioeth(options);
    };
    const auto report = Json::parse(risk({"--update", "14", "--plot", scratch.at("plot")}).out);
    EXPECT_EQ(report["update"], 14);
    EXPECT_THAT(report["setting"].get<std::string>(), HasSubstr("An update of 14 people to 29 members"));
    EXPECT_THAT(report["attacker"].get<std::string>(), HasSubstr("in both versions"));
    EXPECT_THAT(scratch.read("plot"), HasSubstr("An update of 14 people"));
    EXPECT_THAT(risk({}).out, testing::Not(HasSubstr("update")));
    for (const auto* people : {"0", "15", "4294967297"}) {
        const auto refused = risk({"--update", people});
        EXPECT_EQ(refused.status, 2) << people;
        EXPECT_THAT(refused.err, HasSubstr("an update of 1 to 14 people"));
    }
}

TEST_F(Verbs, RiskTakesANoiseOfZeroOrOneAsExact) {
    const auto risk = [&](Strings options) {
        options.insert(options.begin(), {"risk", "--dict", dict, "--max-queries", "5", "--json"});
        for (int hospital = 1; hospital <= 4; ++hospital)
            options.push_back(example(fmt::format("hospital-{}.vcf", hospital)));
        const auto outcome = run_bioeth(options);
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        return outcome.out;
    };
    const auto exact = risk({});
    EXPECT_EQ(Json::parse(exact)["policy"], "exact");
    for (const auto* tier : {"packed", "t3"}) {
        for (const auto* noise : {"0", "1"})
            EXPECT_EQ(risk({"--tier", tier, "--noise", noise}), exact) << tier << noise;
    }
}

}  // namespace
}  // namespace bioeth::genomics
