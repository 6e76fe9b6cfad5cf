#include "genomics/cohort/own_variants.hpp"

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "core/json.hpp"
#include "fixtures.hpp"
#include "genomics/dictionary/dictionary_builder.hpp"
#include "support/support.hpp"

namespace bioeth::genomics {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Carriers = std::map<std::string, std::uint64_t>;

class NoDictionary : public testing::Test {
protected:
    /// Each row is POS, REF, ALT, INFO and three people's GT, set off by spaces.
    std::string vcf(const std::vector<std::string>& rows, const std::string& name = "cohort.vcf") {
        std::string text = "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tS1\tS2\tS3\n";
        for (const auto& row : rows) {
            std::array<std::string, 7> cells;
            std::istringstream words{row};
            for (auto& cell : cells) words >> cell;
            text += fmt::format("chr1\t{}\t.\t{}\t{}\t.\t.\t{}\tGT\t{}\t{}\t{}\n", cells[0], cells[1], cells[2],
                                cells[3], cells[4], cells[5], cells[6]);
        }
        return scratch.write(name, text);
    }

    Carriers count(const std::string& file, bool with_reference) {
        findings = {};
        CountRequest request{.files = {file}};
        if (with_reference) request.reference = genome;
        const OwnVariants own{request, "GRCh38", findings};
        Carriers found;
        for (const auto [cell, carriers] : count_carriers(own.request(), own.dictionary(), {}, findings).cells)
            found[to_string(own.dictionary().at(static_cast<std::uint32_t>(cell)))] = carriers;
        return found;
    }

    [[nodiscard]] Strings stops() const { return stops_in(findings); }

    test::Scratch scratch;
    // Positions 5 to 11 are G and three times CA.
    std::string genome = scratch.write("genome.fa", ">chr1\nACGTGCACACATTGACCTAG\n");
    reading::Findings findings;
};

TEST_F(NoDictionary, CountsEachPersonOnceHoweverAnIndelIsSpelled) {
    const auto file = vcf({"5 GCA G . 0/1 0/0 0/0", "7 ACA A,ACACA . 0/1 0/1 0/2", "14 G T . 0/0 0/0 0/0"});
    EXPECT_EQ(count(file, true), (Carriers{{"1:5:GCA>G", 2}, {"1:5:G>GCA", 1}}));
    EXPECT_THAT(stops(), IsEmpty());
    EXPECT_THAT(findings.warnings, IsEmpty());
    count(file, false);
    EXPECT_THAT(stops(), ElementsAre(HasSubstr("2 alleles, the first at " + file + ":4, are indels that are not")));
}

TEST_F(NoDictionary, CountsTheBasesOfALongerSubstitutionAndAStructuralVariantWithAnyEnd) {
    const auto file = vcf({"2 CGT TGA . 0/1 0/1 0/0", "4 T A . 0/1 0/0 0/1", "12 T <DEL> END=15 0/1 0/0 0/0",
                           "12 N <DEL> END=18 0/1 0/1 0/0"});
    const Carriers expected{
        {"1:2:CGT>TGA", 2},        {"1:2:C>T", 2}, {"1:4:T>A", 3}, {"1:12:N><DEL>", 2}, {"1:12:N><DEL:END=15>", 1},
        {"1:12:N><DEL:END=18>", 2}};
    EXPECT_EQ(count(file, true), expected);
    EXPECT_THAT(findings.warnings, IsEmpty());

    ASSERT_EQ(test::run_bioeth({"count", file, "--build", "hg38", "-o", scratch.at("counts.tsv")}).status, 0);
    EXPECT_EQ(count(scratch.at("counts.tsv"), true), expected) << "a table gives what its cohort does";
    EXPECT_THAT(stops(), IsEmpty());
}

TEST_F(NoDictionary, PutsAllelesInTheGenomesOrderOrSaysThatItCannot) {
    const auto file =
        vcf({"2 T C PR 0/0 0/1 1/1", "3 N A PR 0/1 0/0 0/0", "4 G . PR 0/0 0/0 0/0", "13 TCC T PR 0/0 1/1 1/1"});
    EXPECT_EQ(count(file, true), (Carriers{{"1:2:C>T", 2}, {"1:3:G>A", 1}, {"1:4:T>G", 3}, {"1:13:T>TCC", 1}}));
    EXPECT_THAT(stops(), IsEmpty());
    count(file, false);
    EXPECT_THAT(stops(), testing::Contains(HasSubstr("may be just the commoner allele")));
    count(vcf({"5 GCA G PR 0/1 0/0 0/0"}), true);
    EXPECT_THAT(stops(), ElementsAre(HasSubstr("both as an insertion and as a deletion")));
    EXPECT_EQ(count(vcf({"1 A T . 0/1 0/0 0/0", "2 A G . 0/1 0/0 0/0"}), true),
              (Carriers{{"1:1:A>T", 1}, {"1:2:A>G", 1}}));
    EXPECT_THAT(findings.warnings, testing::Contains(HasSubstr("have a REF that the reference lacks")));
}

TEST_F(NoDictionary, DoubtsATableThatCannotHoldEveryVariant) {
    count(scratch.write("whole.csv", "variant,count\n1:2:CG>TA,3\n1:2:C>T,4\n"), true);
    EXPECT_THAT(stops(), ElementsAre(HasSubstr("counts 1:2:CG>TA but not 1:3:G>A")));
    count(scratch.write("panel.csv", "# dictionary=00ff\nvariant,count\n1:2:C>T,4\n"), true);
    EXPECT_THAT(stops(), ElementsAre(HasSubstr("every other variant would count as 0")));
    const auto twice = scratch.write("twice.csv", "variant,count\n1:5:GCA>G,1\n1:7:ACA>A,2\n");
    EXPECT_THAT(test::error_of([&] { count(twice, true); }).what(), HasSubstr("a duplicate"));
}

TEST_F(NoDictionary, DoubtsWhatTheGenomeContradictsOrCannotCheck) {
    const auto stops_of = [&](const std::string& rows, bool with_reference) {
        count(scratch.write("counts.csv", "variant,count\n" + rows), with_reference);
        return stops();
    };
    std::string shifted;
    for (int pos = 1; pos <= 20; ++pos) shifted += fmt::format("1:{0}:GG>G,1\n1:{0}:TTT>T,1\n", pos);
    EXPECT_THAT(stops_of(shifted, true), ElementsAre(HasSubstr("seems to be on another build")));
    EXPECT_THAT(stops_of("1:2:T>C,1\n1:2:C>A,1\n", true), ElementsAre(HasSubstr("have the genome's base as ALT")));
    EXPECT_THAT(stops_of("1:2:C>T,1\n2:2:C>T,1\n", true),
                ElementsAre(HasSubstr("chromosomes that the reference lacks")));
    EXPECT_THAT(stops_of("CM000684.2:2:C>T,1\n", false), ElementsAre(HasSubstr("not known as chromosomes")));
    EXPECT_THAT(stops_of("1:2:CG>A,1\nMT:2:C>T,1\n", true), IsEmpty());
    EXPECT_THAT(findings.warnings, ElementsAre(HasSubstr("one of their parts will miss them")));
}

TEST_F(NoDictionary, CountAndRiskNeedOnlyABuildAndCountReadsAPipe) {
    const auto file = vcf({"1 A T . 0/1 0/0 1/1", "2 C G . 0/0 0/0 0/0", "3 G A . 0/0 0/1 0/0"});
    const auto piped =
        test::run({"/bin/sh", "-c", R"(cat "$1" | "$0" count - --build GRCh38 --json)", test::bioeth_program(), file});
    ASSERT_EQ(piped.status, 0) << piped.err;
    EXPECT_EQ(Json::parse(piped.out)["entries"], 2);
    EXPECT_EQ(Json::parse(piped.out)["counts"][0]["carriers"], 2);
    EXPECT_THAT(piped.err, HasSubstr("2 entries: a keyed dataset needs at least so many --max-entries"));
    EXPECT_THAT(test::run_bioeth({"count", file}).err,
                HasSubstr("--dict is required for a list of variants, or --build"));
    EXPECT_THAT(test::run_bioeth({"count", vcf({}), "--build", "GRCh38"}).err, HasSubstr("has no variants"));

    std::vector<std::string> risk{"risk", "--build", "GRCh38", "--noise", "4", "--floor", "10", "--json"};
    for (int hospital = 1; hospital <= 4; ++hospital)
        risk.push_back(test::source_path(fmt::format("examples/hospital-{}.vcf", hospital)));
    const auto assessed = test::run_bioeth(risk);
    ASSERT_EQ(assessed.status, 0) << assessed.err;
    EXPECT_EQ(Json::parse(assessed.out)["policy"], "fresh noise 4, floor 10");
    EXPECT_THAT(assessed.err, HasSubstr("a floor of 10 then hides only counts up to 6"));
}

TEST(DictionaryBuilder, GivesTheSameBytesHoweverOftenVariantsRepeat) {
    const auto built = [](std::uint32_t rounds) {
        DictionaryBuilder builder{{.build = "GRCh38"}};
        for (std::uint32_t i = 0; i < rounds * 1000; ++i)
            builder.add({i % 2 == 0 ? "2" : "1", 1000 - i % 1000, "A", "A" + std::string(1 + i % 5, 'C')});
        return to_bytes(std::move(builder).finish().bytes());
    };
    EXPECT_EQ(built(600), built(1));
}

}  // namespace
}  // namespace bioeth::genomics
