// One variant, written in two ways by the panel and the cohort.

#include "rows.hpp"

namespace bioeth::genomics {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

using Spellings = RowsTest;

TEST_F(Spellings, ASubstitutionIsPutTogetherOnlyWhereItsPartsShareAChromosome) {
    const std::string marker = "1:100:AC>GT";
    struct Person {
        std::string first, second;
        bool carries, is_unknown;
    };
    for (const auto& [first, second, carries, is_unknown] : std::vector<Person>{{"1/1:.", "1/1:.", true, false},
                                                                                {"0/1:.", "1/1:.", true, false},
                                                                                {"1:.", "1:.", true, false},
                                                                                {"0|1:7", "0|1:7", true, false},
                                                                                {"1|0:.", "1|0:.", true, false},
                                                                                {"0|1:7", "1|0:7", false, false},
                                                                                {"0/1:.", "0/0:.", false, false},
                                                                                {"0/1:.", "0/1:.", false, true},
                                                                                {"0|1:7", "0|1:8", false, true},
                                                                                {"./1:.", "0/1:.", false, true}}) {
        const auto cells = count_rows({"100 A G . . GT:PS " + first, "101 C T . . GT:PS " + second}, {marker});
        EXPECT_EQ(cells, (carries ? Cells{{marker, 1}} : Cells{})) << first << ' ' << second;
        EXPECT_EQ(found().find("in no known phase") != std::string::npos, is_unknown) << first << ' ' << second;
        EXPECT_THAT(found(), HasSubstr("1 of 1 markers matched"));
    }
}

TEST_F(Spellings, APersonWithASubstitutionAndItsPartsCountsOnce) {
    EXPECT_EQ(count_rows({"100 AC GT . . GT 0/1 0/1 0/0", "100 A T,G . . GT 2/2 0/0 1|2", "101 C T . . GT 1/1 0/0 0|1"},
                         {"1:100:AC>GT"}),
              (Cells{{"1:100:AC>GT", 3}}));
}

TEST_F(Spellings, AChangeBetweenThePartsOrAFailedPartMakesNoCarrier) {
    EXPECT_EQ(
        count_rows({"100 A G . . GT 1/1 1/1", "101 C A . . GT 0/0 1/1", "102 G T . . GT 1/1 1/1"}, {"1:100:ACG>GCT"}),
        (Cells{{"1:100:ACG>GCT", 1}}));
    request.min_dp = 10;
    EXPECT_EQ(count_rows({"100 A G . . GT:DP 1/1:30 1/1:30", "101 C T . . GT:DP 1/1:30 1/1:2"}, {"1:100:AC>GT"}),
              (Cells{{"1:100:AC>GT", 1}}));
}

TEST_F(Spellings, ALongerSubstitutionHoldsShorterOnes) {
    EXPECT_EQ(count_rows({"100 ACG GTA . . GT 0/1 0/0 0/1", "101 C T . . GT 0/0 0/1 0/1"},
                         {"1:100:AC>GT", "1:101:C>T", "1:102:G>A", "1:102:G>C"}),
              (Cells{{"1:100:AC>GT", 2}, {"1:101:C>T", 3}, {"1:102:G>A", 2}}));
}

TEST_F(Spellings, WhatMayHoldAMarkerIsNotCountedButNamed) {
    const std::vector<std::tuple<Strings, std::string, std::string>> cases{
        {{"100 ACG TT . . GT 0/1"}, "1:101:C>T", "overlap a complex or unreadable allele"},
        {{"100 ACG TT . . GT 0/1"}, "1:101:CG>C", "overlap a complex or unreadable allele"},
        {{"101 I D . . GT 0/1"}, "1:100:AC>A", "overlap a complex or unreadable allele"},
        {{"100 A T . . GT 0/1", "101 CG C . . GT 0/1"}, "1:100:ACG>TC", "the same change in parts"},
        {{"100 G A . PR GT 0/1", "100 G T . PR GT 0/1"}, "1:100:A>T", "another REF"},
        {{"100 A A" + std::string(60, 'C') + " . . GT 0/1"}, "1:100:A><INS>", "other ends"},
        {{"100 AT A . . GT 0/1"}, "1:100:A>AT", "the reversed indel"},
        {{"100 A <DEL> . END=1010 GT 0/1"}, "1:100:A><DEL:END=1000>", "other ends"},
        {{"110 A <DEL> . END=1000 GT 0/1"}, "1:100:A><DEL:END=1000>", "other ends"},
        {{"100 A <CN0> . . GT 0/1"}, "1:100:A><DEL:END=1000>", "other ends"}};
    for (auto [rows, marker, warning] : cases) {
        rows.emplace_back("5000 A C . . GT 0/1");
        EXPECT_EQ(count_rows(rows, {marker, "1:5000:A>C"}), (Cells{{"1:5000:A>C", 1}})) << marker;
        EXPECT_THAT(findings.warnings, testing::Contains(AllOf(HasSubstr(marker), HasSubstr(warning))));
    }
    count_rows({"100 ACG A . . GT 0/1", "101 C T . . GT 0/1", "300 A <DUP> . END=900 GT 0/1"},
               {"1:101:C>T", "1:300:A><DEL:END=900>"});
    EXPECT_THAT(findings.warnings, IsEmpty());
}

TEST_F(Spellings, PlinksReversedIndelIsCountedOnlyWhereTheGenomeSettlesIt) {
    const Strings rows{"2 AT A . PR GT 0/0 0/1 1/1", "6 C G . PR GT 0/1 0/0 0/0"};
    const Strings markers{"1:2:A>AT", "1:6:C>G"};
    for (const auto* genome : {"", ">1\nCATGGC\n"}) {
        if (*genome != '\0') request.reference = file(genome);
        EXPECT_EQ(count_rows(rows, markers), (Cells{{"1:6:C>G", 1}}));
        EXPECT_THAT(stops(), ElementsAre(HasSubstr("PLINK wrote reversed")));
    }
    request.reference = file(">1\nCAGGGC\n");
    EXPECT_EQ(count_rows(rows, markers), (Cells{{"1:2:A>AT", 2}, {"1:6:C>G", 1}}));
    EXPECT_THAT(stops(), IsEmpty());
}

TEST_F(Spellings, AnAlleleThatEveryoneHasIsCountedWhicheverColumnItIsIn) {
    EXPECT_EQ(count_rows({"10 G . . PR GT 0/0 0/0 ./.", "20 A . . PR GT 0/0 0/0 0/0", "30 N G . PR GT 1/1 1/1 1/1",
                          "40 GT AC . PR GT 0/0 0/1 1/1", "50 C . . PR GT 0/0 0/0 0/0"},
                         {"1:10:A>G", "1:20:A>G", "1:30:A>G", "1:40:AC>GT", "1:50:A>G"}),
              (Cells{{"1:10:A>G", 2}, {"1:30:A>G", 3}, {"1:40:AC>GT", 2}}));
    EXPECT_THAT(found(), HasSubstr("1 markers count as 0 because the cohort has another REF"));
}

TEST_F(Spellings, TypeStartAndEndMakeAStructuralVariant) {
    const Strings rows{"100 A <DEL> . END=400 GT 0/1 0/0 0/0 0/0", "100 N <DEL> . SVLEN=-300 GT 0/0 0/1 0/0 0/0",
                       "100 A <DEL>,<DUP> . END=9000;SVLEN=8900,50 GT 0/0 0/0 1/2 0/1",
                       "200 A <INS> . END=200;SVLEN=60 GT 0/1 0/0 0/0 0/0"};
    const auto markers = build_path(vcf_of(rows));
    EXPECT_THAT(markers, ElementsAre("1:100:A><DEL:END=400>", "1:100:A><DEL:END=9000>", "1:100:A><DUP:END=150>",
                                     "1:100:N><DEL:END=400>", "1:200:A><INS>"));
    EXPECT_EQ(count_rows(rows, markers),
              (Cells{{markers[0], 2}, {markers[1], 2}, {markers[2], 1}, {markers[3], 2}, {markers[4], 1}}));
    EXPECT_THAT(findings.warnings, IsEmpty());
    EXPECT_EQ(count("chrom,pos,end,ref,alt,count\n1,100,9000,A,<DEL>,4\n", markers), (Cells{{markers[1], 4}}));
}

TEST_F(Spellings, ADeletionMatchesWhetherItIsSpelledOutOrSymbolic) {
    const auto bases = "A" + std::string(40, 'C');
    const Strings rows{"100 " + bases + " A . . GT 0/1 0/0", "100 A <DEL> . END=140 GT 0/0 0/1"};
    const Strings markers{"1:100:A><DEL:END=140>", "1:100:" + bases + ">A"};
    EXPECT_EQ(count_rows(rows, markers), (Cells{{markers[0], 2}, {markers[1], 2}}));
}

TEST_F(Spellings, OnlyEndsChangeTheRuleAndAMarkerWithoutOneTakesAny) {
    const auto with_end = dictionary_of({"1:100:A><DEL:END=400>", "1:5:A>C"});
    with_end.validate();
    EXPECT_EQ(with_end.rule(), "SNV_CANON_V2");
    EXPECT_EQ(with_end.find(parse_variant("1:100:N><DEL:END=400>")), 1U);
    EXPECT_EQ(with_end.find(parse_variant("1:100:A><DEL:END=401>")), std::nullopt);

    const auto without = dictionary_of({"1:100:A><DEL>"});
    EXPECT_EQ(without.rule(), "SNV_CANON_V1");
    EXPECT_EQ(without.find(parse_variant("1:100:A><DEL:END=400>")), 0U);
    EXPECT_EQ(count_rows({"100 A <DEL> . END=400 GT 0/1 0/0", "100 A <DEL> . END=900 GT 0/0 0/1"}, {"1:100:A><DEL>"}),
              (Cells{{"1:100:A><DEL>", 2}}));
    EXPECT_THAT(findings.warnings, ElementsAre(HasSubstr("different END were merged")));
}

TEST_F(Spellings, AVariantWithoutAnEndFindsAMarkerOnlyIfNoOtherCouldBeMeant) {
    const Strings markers{"1:100:A><DEL:END=400>", "1:100:A><DUP:END=400>", "1:100:A><DUP:END=900>"};
    EXPECT_EQ(dictionary_of(markers).find(parse_variant("1:100:A><DEL>")), 0U);
    EXPECT_EQ(dictionary_of(markers).find(parse_variant("1:100:A><DUP>")), std::nullopt);
    EXPECT_EQ(count_rows({"100 A <DEL>,<DUP> . . GT 1/2"}, markers), (Cells{{markers[0], 1}}));
    EXPECT_THAT(findings.warnings,
                ElementsAre(HasSubstr("2 markers, such as " + markers[1]), HasSubstr("by type and start alone")));
}

TEST_F(Spellings, AnUnreadableRowStopsACountOnlyIfItLiesOnAMarker) {
    const auto path = vcf_of({"98 AMA C . . GT 0/1", "200 A R . . GT 0/1", "300 A C . . GT 0/1", "400 A C . . GT 0/7"});
    EXPECT_EQ(count_paths({path}, dictionary_of({"1:101:A>C", "1:300:A>C"})), (Cells{{"1:300:A>C", 1}}));
    EXPECT_THAT(found(), AllOf(HasSubstr("1 rows skipped: REF holds"), HasSubstr("1 rows with an ALT skipped"),
                               HasSubstr("1 rows skipped: a GT is malformed")));
    const auto touched = dictionary_of({"1:99:A>C", "1:300:A>C"});
    EXPECT_THAT(refusal([&] { count_paths({path}, touched); }), HasSubstr("lies on the marker 1:99:A>C"));
    request.acceptance.findings = {reading::Finding::unreadable_allele};
    EXPECT_EQ(count_paths({path}, touched), (Cells{{"1:300:A>C", 1}}));
    EXPECT_THAT(stops(), ElementsAre(HasSubstr("REF holds")));
    EXPECT_THAT(build_path(path), ElementsAre("1:300:A>C", "1:400:A>C"));
}

}  // namespace
}  // namespace bioeth::genomics
