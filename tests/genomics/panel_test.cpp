#include "fixtures.hpp"

namespace bioeth::genomics {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

using Panels = FilesTest;

std::string scores(const std::string& rows) {
    return "#genome_build=GRCh38\nchr_name,chr_position,effect_allele,other_allele,hm_inferOtherAllele\n" + rows;
}

TEST_F(Panels, ListsAndTablesGiveOneDictionaryHoweverTheyWereSaved) {
    const Strings expected{"2:1500:A>C", "X:7:GT>G"};
    for (const auto* clean :
         {"chrom,pos,ref,alt\nchrX,7,GT,G\n2,1500,a,c\n", "gene,variant\nG1,X-7-GT-G\nG2,2:1500:A>C\n"}) {
        for (const auto& [form, content] : resaved(clean)) EXPECT_EQ(build(content), expected) << form;
    }
    for (const auto* list :
         {"My panel, 2026\n\nvariant\nX:7:GT>G\n#2:9:A>C\nrs12\n2-1500-A-C", "X 7 GT G\n2  1500 A C\n",
          "X\t7\trs1\tGT\tG\n2\t1500\t.\tA\tC\n", "Variant list\nG1;X:7:GT>G\nG2;2:1500:A>C\n",
          "CHR POS REF ALT\n23.0 7 GT G\n2.0 1,500 A C\n"}) {
        EXPECT_EQ(build(list), expected) << list;
    }
}

TEST_F(Panels, AMistypedRowIsRefusedWithItsLine) {
    const std::map<std::string, std::string> cases{
        {"1:5x:A>C\n1:6:A>C\n", ":1: the row is not a variant"},
        {"1:5:A>C\nVariants\n1:6:A>C\n", ":2: the row is not a variant"},
        {"chrom,pos,ref,alt\n1,1.17E+08,A,C\n", ":2: the position"},
        {"chrom,pos,ref,alt\n1,5,A,C,G\n", ":2: the row has 5 cells"},
        {"chrom,pos,ref,alt\n1,5,A,\"C\n1,6,A,C\n", ":2: a quoted cell"},
        {"chrom,pos,pos,ref,alt\n1,5,6,A,C\n", "two columns named 'pos'"},
        {"# build=hg19\nchrom,pos,ref,alt\n1,5,A,C\n", "on GRCh37, not GRCh38"},
        {"", "no variant"}};
    for (const auto& [text, cause] : cases) EXPECT_THAT(refusal([&, list = text] { build(list); }), HasSubstr(cause));
}

TEST_F(Panels, AVcfIsSplitAndTrimmedAndItsSamplesAreNoted) {
    EXPECT_THAT(build(vcf("", {"1 10 ACA A,TCA,*,<DEL>", "1 20 G G]2:5]"})),
                ElementsAre("1:10:A>T", "1:10:ACA><DEL>", "1:10:ACA>A"));
    EXPECT_THAT(found(), HasSubstr("1 rows with an ALT skipped"));
    EXPECT_THAT(findings.warnings, IsEmpty());
    build(vcf("a", {"1 10 A C 0/1"}));
    EXPECT_NE(findings.cohort_file, "");
}

TEST_F(Panels, AReferenceLeftAlignsAndChecksRef) {
    panel.reference = file(">1\nGCACAT\n");
    EXPECT_THAT(build("1:3:ACA>A\n1:1:GCA>G\n1:4:CAT>T\n1:5:A>ACA\n1:6:G>C\n9:1:A>C\n"),
                ElementsAre("1:1:G>GCA", "1:1:GCA>G", "9:1:A>C"));
    EXPECT_THAT(found(), AllOf(HasSubstr("1 rows skipped: REF is not"), HasSubstr("1 rows kept unchecked")));
    EXPECT_THAT(refusal([&] { build("1:1:T>A\n1:2:T>A\n1:6:T>A\n"); }), HasSubstr("2 of 3 variants"));
}

TEST_F(Panels, BedRegionsCountFromZeroAndLeaveOutTheirEnd) {
    for (const auto* bed : {"chr1\t10\t20\n", "track name=x\n1 10 15 a\n1 12 20 b\r\n",
                            "Our regions\nchrom;start;end\n1;10;20\n", "Our regions\n1\t10\t20\n"}) {
        panel.regions = file(bed);
        EXPECT_THAT(build("1:9:AC>A\n1:10:A>C\n1:10:AC>A\n1:11:A>C\n1:20:A>C\n1:21:A>C\n2:15:A>C\n"),
                    ElementsAre("1:10:AC>A", "1:11:A>C", "1:20:A>C"))
            << bed;
        EXPECT_THAT(found(), HasSubstr("4 rows skipped: outside the regions"));
    }
    panel.regions = file("1\t20\t10\n");
    EXPECT_THAT(refusal([&] { build("1:11:A>C\n"); }), HasSubstr(":1: a BED row"));
}

TEST_F(Panels, ScoresNeedNoWeightsAndReportRowsWithoutAPlaceOrBases) {
    const auto text = tabbed(
        "rsID chr_name chr_position effect_allele reference_allele dosage_0_weight\n"
        "apoe   e4  0.1\nhla 6 99 P N 0.1\nrs1 1 5 G A 0.1\n");
    EXPECT_THAT(build("# Original Genome Build = hg38\n" + text), ElementsAre("1:5:A>G"));
    EXPECT_THAT(found(),
                AllOf(HasSubstr("1 rows skipped: no chromosome or position"), HasSubstr("1 rows skipped: the alleles"),
                      HasSubstr("ordered other_allele>effect_allele")));
    build(text);
    EXPECT_THAT(found(), HasSubstr("does not state its genome build"));
}

TEST_F(Panels, ScoresUseThePositionsOfTheChosenBuild) {
    const std::string text =
        "#genome_build=GRCh37\n#HmPOS_build=GRCh38\n" +
        tabbed("chr_name chr_position effect_allele other_allele hm_chr hm_pos\n1 37 G A 2 38\n1 370 G A  \n");
    EXPECT_THAT(build(text), ElementsAre("2:38:A>G"));
    panel.info.build = "GRCh37";
    EXPECT_THAT(build(text), ElementsAre("1:37:A>G", "1:370:A>G"));
    panel.info.build = "NCBI36";
    EXPECT_THAT(refusal([&] { build(text); }), HasSubstr("chr_position is on GRCh37, and hm_pos on GRCh38"));
}

TEST_F(Panels, AReferenceSettlesAScoresAlleles) {
    const auto ambiguous = scores("1,2,A,,G/C/T\n1,1,C,A,\n");
    EXPECT_THAT(build(ambiguous), ElementsAre("1:1:A>C"));
    EXPECT_THAT(found(), HasSubstr("1 rows skipped: the other allele is missing or ambiguous"));

    panel.reference = file(">1\nACGTAAGG\n");
    EXPECT_THAT(build(ambiguous), ElementsAre("1:1:A>C", "1:2:C>A"));
    EXPECT_THAT(build(scores("1,1,A,,G/C/T\n1,3,G,T,\n1,4,TC,T,\n1,7,GT,G,\n1,8,GA,G,\n1,6,AC,A,\n1,2,C,CC,\n")),
                ElementsAre("1:1:A>AC", "1:3:G>T", "1:4:T>TC", "1:6:A>AC", "1:7:G>GT", "1:8:G>GA"));
    EXPECT_THAT(found(),
                AllOf(HasSubstr("2 rows whose effect allele is REF"), HasSubstr("1 rows skipped: the other allele")));

    // The pairs at 2 and 4 would read the same on the other strand.
    EXPECT_THAT(build(scores("1,1,T,C,\n1,2,A,T,\n1,4,T,A,\n")), ElementsAre("1:1:A>G", "1:4:T>A"));
    EXPECT_THAT(found(), AllOf(HasSubstr("1 rows flipped"), HasSubstr("1 rows skipped: REF is not")));
}

TEST_F(Panels, FlippingDoesNotHideAnotherBuild) {
    panel.reference = file(">1\n" + std::string(100, 'A') + '\n');
    std::string rows;
    for (int pos = 1; pos <= 100; ++pos) rows += fmt::format("1,{},{},\n", pos, pos % 2 == 0 ? "A,G" : "T,C");
    EXPECT_THAT(refusal([&] { build(scores(rows)); }), HasSubstr("50 of 100 variants"));
}

}  // namespace
}  // namespace bioeth::genomics
