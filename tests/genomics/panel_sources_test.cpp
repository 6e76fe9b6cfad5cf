// Panels as other programs and databases write them.

#include "rows.hpp"

namespace bioeth::genomics {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

class PanelSources : public RowsTest {
protected:
    std::string refused(const std::string& text) {
        return refusal([&] { build(text); });
    }

    Strings build_rows(const Strings& rows) {
        const auto path = vcf_of(rows);
        write_bcf(path + ".bcf", path);
        const auto of_bcf = build_path(path + ".bcf");
        EXPECT_EQ(build_path(path), of_bcf);
        return of_bcf;
    }
};

TEST_F(PanelSources, AHeaderOrTheEndsSayWhereCountingStarts) {
    for (const auto* table :
         {"chrom,chromStart,ref,alt\n1,99,A,G\n", "referenceName,start,referenceBases,alternateBases\n1,99,A,G\n",
          "chr,start,end,ref,alt\n1,99,100,A,G\n", "chr,start,end,ref,alt\n1,100,100,A,G\n",
          "Chromosome,Start_Position,End_Position,Reference_Allele,Tumor_Seq_Allele2\n1,100,100,A,G\n",
          "chr,pos_hg19,Position (GRCh38),ref,alt\n1,64,100,A,G\n", "chr,pos,hg38_pos,ref,alt\n1,64,100,A,G\n",
          "variant,build\n1:64:A>G,hg19\n1:100:A>G,38\n", "SNP,effect_allele,beta\nchr1_100_A_G,A,1\n"}) {
        for (const auto& [form, content] : resaved(table)) {
            EXPECT_THAT(build(content), ElementsAre(kAToG)) << form << ": " << table;
        }
    }
    build("chr,start,pos,ref,alt,gene\n1,99,100,A,G,X\n");
    EXPECT_THAT(found(), AllOf(HasSubstr("used: chr, pos, ref, alt; not used: start, gene"),
                               HasSubstr("'pos' and 'start' both fit")));
}

TEST_F(PanelSources, WhatLooksLikeAHeaderOrAVariantIsNoTitle) {
    const std::map<std::string, std::string> cases{
        {"chr,start,ref,alt\n1,99,A,G\n", ":2: nothing shows whether 'start' counts from zero"},
        {"chr,start,end,ref,alt\n1,99,100,A,G\n1,200,200,A,G\n", ":3: start and end do not fit"},
        {"chr,chromStart,chromEnd,ref,alt\n1,100,100,A,G\n", ":2: start and end do not fit"},
        {"seq,offset,from,to\n1,99,A,G\n", ":1: the header 'seq offset from to' is not understood"},
        {"chr coord allele1 allele2\n1 99 A G\n", ":1: the header"},
        {"# chr\tcoord\tA1\tA2\n1\t99\tA\tG\n", ":1: the header"},
        {"1\t99\t100\tA\tG\n", ":1: the row seems to count from zero"},
        {"NM_000059.3:c.7397T>C\n1:100:A>G\n", ":1: the row is not a variant"},
        {"NC_000001.11:99:A>G\n1:100:A>G\n", ":1: the row is not a variant"},
        {"BRCA2\t13\t50\tA\tG\n1\t100\tA\tG\n", ":1: the row is not a variant"},
        {"1:5:A>G\nchrom,pos,ref,alt\n1,100,A,G\n", ":1: this looks like a variant"},
        {"# Positions are 0-based\nchr,pos,ref,alt\n1,99,A,G\n", ":1: this says that positions count from zero"},
        {"CHR SNP BP A1 A2\n1 rs1 100 G A\n", ":1: the header"},
        {"old,new\n1:64:A>G,1:100:A>G\n", ":2: the row has two variants"}};
    for (const auto& [text, cause] : cases) EXPECT_THAT(refused(text), HasSubstr(cause)) << text;
    EXPECT_THAT(build("# chrom pos ref alt\n1 100 A G\n"), ElementsAre(kAToG));
    for (const auto* text : {"SNP A1 BETA\n1:100:A:G G 0.1\n", "chr,start,end,ref,alt\n1,40,90,0,-\n1,100,100,A,G\n",
                             "chr,pos,effect_allele,other_allele,build\n1,64,G,A,hg19\n1,100,G,A,hg38\n"}) {
        EXPECT_THAT(build(text), ElementsAre(kAToG)) << text;
    }
    EXPECT_THAT(build("Heart panel, version 2\n# Checked against chr 1 on 3 May\n1 100 A G\n"), ElementsAre(kAToG));
}

TEST_F(PanelSources, ADashForAnAlleleIsAnchoredByTheReference) {
    const Strings tables{
        "Chr Start End Ref Alt\n1 3 4 GT -\n1 5 5 - TT\n1 1 1 A -\n1 2 2 C T\n",
        "1 3 4 GT -\n1 5 5 - TT\n1 1 1 A -\n1 2 2 C T\n",
        "chrom chromStart chromEnd ref alt\n1 2 4 GT -\n1 5 5 - TT\n1 0 1 A -\n1 1 2 C T\n",
        "Chromosome Start_Position End_Position Ref Alt\n1 3 4 GT -\n1 5 6 - TT\n1 1 1 A -\n1 2 2 C T\n"};
    for (const auto& table : tables) {
        panel.reference.reset();
        EXPECT_THAT(build(tabbed(table)), ElementsAre("1:2:C>T")) << table;
        EXPECT_THAT(found(), HasSubstr("3 rows skipped: an allele is '-'"));
        panel.reference = file(">1\nACGTAC\n");
        EXPECT_THAT(build(tabbed(table)), ElementsAre("1:1:AC>C", "1:2:C>T", "1:2:CGT>C", "1:5:A>ATT")) << table;
    }
}

TEST_F(PanelSources, AStatedBuildIsBelievedWhereverItStands) {
    const auto names_both = HasSubstr("on GRCh37, not GRCh38");
    for (const std::string meta :
         {"##reference=file:///hg38_project/human_g1k_v37.fasta\n", "##reference=/genomes/hg19/genome.fa\n",
          "##contig=<ID=1,assembly=b37>\n", "##assembly=GRCh37.p13\n", "##reference=Homo_sapiens_assembly19.fasta\n"}) {
        const auto path =
            file(vcf("a", {"1 100 A G 0/1"},
                     meta + "##contig=<ID=1>\n##FORMAT=<ID=GT,Number=1,Type=String,Description=\"g\">\n"));
        write_bcf(path + ".bcf", path);
        for (const auto& each : {path, path + ".bcf"}) {
            EXPECT_THAT(refusal([&] { build_path(each); }), names_both) << meta;
            EXPECT_THAT(refusal([&] { count_paths({each}, dictionary_of({kAToG})); }), names_both) << meta;
        }
    }
    for (const auto* text : {"# Assembly: hg19\n1:100:A>G\n", "Genome build: 37\n1:100:A>G\n",
                             "##genome=GRCh37\nvariant,gene\n1:100:A>G,X\n", "chrom,pos_hg19,ref,alt\n1,100,A,G\n",
                             "variant,assembly\n1:100:A>G,GRCh37\n"}) {
        EXPECT_THAT(refused(text), names_both) << text;
    }
    EXPECT_THAT(refusal([&] { count("variant,build,count\n1:100:A>G,hg19,3\n", {kAToG}); }), names_both);
    build("Our hg19 panel\n1:100:A>G\n");
    EXPECT_THAT(stops(), ElementsAre(HasSubstr("mentions GRCh37")));
    build(vcf("", {"1 100 A G"}, "##reference=hg19.fa\n##contig=<ID=1,length=248956422>\n"));
    EXPECT_THAT(findings.warnings, ElementsAre(HasSubstr("as after a liftover")));
    panel.regions = file("track name=x db=hg19\n1\t0\t200\n");
    EXPECT_THAT(refused("1:100:A>G\n"), names_both);
}

TEST_F(PanelSources, ClinVarIsLimitedBySignificanceAndStars) {
    const std::vector<std::pair<std::string, std::string>> classes{
        {"Pathogenic", "reviewed_by_expert_panel"},
        {"Pathogenic/Likely_pathogenic", "criteria_provided,_multiple_submitters,_no_conflicts"},
        {"Likely_pathogenic,_low_penetrance|risk_factor", "criteria_provided,_single_submitter"},
        {"Conflicting_classifications_of_pathogenicity", "criteria_provided,_conflicting_classifications"},
        {"Pathogenic", "no_assertion_criteria_provided"},
        {"Uncertain_significance", "practice_guideline"}};
    Strings rows{"9 A G . ."};
    auto summary = tabbed(
        "#AlleleID Type ClinicalSignificance Assembly Chromosome Start Stop ReferenceAllele AlternateAllele "
        "ReviewStatus PositionVCF ReferenceAlleleVCF AlternateAlleleVCF\n"
        "1 Deletion Pathogenic GRCh38 1 5 900 na na practice_guideline -1 na na\n");
    for (std::size_t pos = 1; const auto& [significance, review] : classes) {
        rows.push_back(fmt::format("{} A G . CLNREVSTAT={};CLNSIG={}", pos, review, significance));
        for (const auto* build : {"GRCh37", "GRCh38"}) {
            auto line = tabbed(fmt::format("1 single_nucleotide_variant {} {} 1 7 7 na na {} {} A G\n", significance,
                                           build, review, build == std::string{"GRCh38"} ? pos : 50 + pos));
            std::ranges::replace(line, '_', ' ');
            summary += line;
        }
        ++pos;
    }
    const std::vector<std::pair<PanelCriteria, std::vector<int>>> cases{
        {{"pathogenic"}, {1, 2, 5}},
        {{"Pathogenic,likely_pathogenic", 1}, {1, 2, 3}},
        {{"likely-pathogenic", 2}, {2}},
        {{"conflicting,uncertain"}, {4, 6}},
        {{"", 3}, {1, 6}}};
    for (const auto& [criteria, positions] : cases) {
        panel.criteria = criteria;
        Strings expected;
        for (const int pos : positions) expected.push_back(fmt::format("1:{}:A>G", pos));
        EXPECT_EQ(build_rows(rows), expected) << criteria.significance;
        EXPECT_EQ(build(summary), expected) << criteria.significance;
    }
    EXPECT_THAT(refused("1:100:A>G\n"), HasSubstr("which --min-stars needs"));
    panel.criteria = {"harmful"};
    EXPECT_THAT(refused(summary), HasSubstr("'harmful' is not a significance"));
}

TEST_F(PanelSources, GnomadIsLimitedByEachAllelesFrequency) {
    const Strings rows{"1 A C,G,T PASS AF_nfe=0.5,0,0;AF=0.01,9.9e-03,.", "2 A G low AF=0.02", "3 A G PASS AF=0.3",
                       "4 A G PASS ."};
    panel.criteria = {.min_frequency = 0.01, .max_frequency = 0.05};
    EXPECT_THAT(build_rows(rows), ElementsAre("1:1:A>C", "1:2:A>G"));
    for (const auto& [form, content] : resaved("gnomAD ID,Chromosome,Position,Reference,Alternate,Allele Frequency\n"
                                               "x,1,1,A,C,1E-02\nx,1,2,A,G,2%\nx,1,3,A,G,0.3\n")) {
        EXPECT_THAT(build(content), ElementsAre("1:1:A>C", "1:2:A>G")) << form;
    }
    EXPECT_THAT(refused("variant,AF\n1:1:A>C,12\n"), HasSubstr(":2: the frequency '12'"));
    panel.criteria.pass_only = true;
    EXPECT_THAT(build_rows(rows), ElementsAre("1:1:A>C"));
    panel.criteria = {.max_frequency = 0.001, .frequency_field = "AF_nfe"};
    EXPECT_THAT(build_rows(rows), ElementsAre("1:1:A>G", "1:1:A>T"));
    panel.criteria.frequency_field = "AF_joint";
    EXPECT_THAT(refusal([&] { build_rows(rows); }), HasSubstr("--af-field names another"));
}

}  // namespace
}  // namespace bioeth::genomics
