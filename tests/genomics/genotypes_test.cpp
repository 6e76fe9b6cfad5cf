#include <fmt/format.h>
#include <gmock/gmock.h>

#include "four_numbers.hpp"
#include "genomics/dictionary/panel.hpp"
#include "support/fill_tags.hpp"

namespace bioeth::genomics {
namespace {

using testing::Contains;
using testing::HasSubstr;

class Genotypes : public testing::Test {
protected:
    Genotypes() { layout.has_genotypes = true; }

    /// Each row is CHROM, POS, REF, ALT, FILTER, INFO and the GT of a woman, a man and another woman.
    std::string vcf(const std::vector<std::string>& rows, const std::string& name = "cohort.vcf") {
        std::string text = "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tF1\tM1\tF2\n";
        for (const auto& row : rows) {
            std::array<std::string, 9> cells;
            std::istringstream words{row};
            for (auto& cell : cells) words >> cell;
            text += fmt::format("{}\t{}\t.\t{}\t{}\t.\t{}\t{}\tGT\t{}\n", cells[0], cells[1], cells[2], cells[3],
                                cells[4], cells[5], fmt::join(std::span{cells}.last(3), "\t"));
        }
        return scratch.write(name, text);
    }

    Dictionary dictionary_of(const std::string& variants, const std::optional<fs::path>& genes = {}) {
        return build_dictionary({.files = {scratch.write("panel.txt", variants)}, .info = {"GRCh38"}, .genes = genes},
                                findings);
    }

    /// Also checks that the counts come back from their table.
    Numbers count(const Dictionary& dictionary, const std::vector<fs::path>& files) {
        request.files = files;
        const auto counts = count_carriers(request, dictionary, layout, findings);
        save_counts_table(counts, dictionary, layout, findings, scratch.at("counts.tsv"));
        reading::Findings of_table;
        EXPECT_EQ(count_carriers({.files = {scratch.at("counts.tsv")}}, dictionary, layout, of_table), counts);
        return numbers_in(counts, dictionary, layout);
    }

    test::Scratch scratch;
    CountRequest request{.people = scratch.write("people.csv", "sample,sex\nF1,female\nM1,male\nF2,female\n")};
    CellLayout layout;
    reading::Findings findings;
};

TEST_F(Genotypes, FollowTheCalls) {
    const auto dictionary =
        dictionary_of("1:10:A>G\n1:10:A>T\n1:20:C>T\n1:30:AC>GT\nX:5000000:G>A\nX:20000:G>A\nMT:73:A>G\n");
    const auto file = vcf({"1 10 A G,T . . 1/1 1/2 ./.", "1 20 C T . . ./1 1 0/0", "1 30 A G . . 1/1 0|1 0/0",
                           "1 31 C T . . 1/1 0|1 0/0", "X 20000 G A . . 0/1 1/1 0/0", "X 5000000 G A . . ./1 1/. 1/1",
                           "MT 73 A G . . 1 0 ."});
    EXPECT_EQ(count(dictionary, {file}), (Numbers{{"1:10:A>G", {2, 1, 0, 4}},
                                                  {"1:10:A>T", {1, 0, 0, 4}},
                                                  {"1:20:C>T", {2, 0, 1, 4}},
                                                  {"1:30:AC>GT", {2, 1, 0, 6}},
                                                  {"X:20000:G>A", {2, 1, 0, 6}},
                                                  {"X:5000000:G>A", {3, 1, 1, 4}},
                                                  {"MT:73:A>G", {1, 0, 1, 2}}}));
}

TEST_F(Genotypes, AddUpTheAllelesOfARowThatHoldOneMarker) {
    EXPECT_EQ(count(dictionary_of("1:10:A>G\n"), {vcf({"1 10 AC GC,GT . . 1/2 0/2 0/0"})}),
              (Numbers{{"1:10:A>G", {2, 1, 0, 6}}}));
}

TEST_F(Genotypes, TakePloidyFromTheCallsWhenSexIsUnknown) {
    request.people.reset();
    const auto file =
        vcf({"X 5000000 A G . . 0/0 1 0/0", "X 5000001 C T . . 0/0 1 0/0", "X 6000000 G A . . ./1 1 0/0"});
    auto found = count(dictionary_of("X:5000000:AC>GT\nX:6000000:G>A\n"), {file});
    EXPECT_EQ(found["X:5000000:AC>GT"], (Four{1, 0, 1, 5}));
    EXPECT_EQ(found["X:6000000:G>A"], (Four{2, 0, 1, 4}));
}

TEST_F(Genotypes, CallNobodyForAnAlleleThatFailedItsFilter) {
    EXPECT_EQ(count(dictionary_of("1:10:A>G\n1:10:A>T\n"),
                    {vcf({"1 10 A G,T PASS AS_FilterStatus=PASS,lowqual 0/2 2/2 0/1"})}),
              (Numbers{{"1:10:A>G", {1, 0, 0, 6}}}));
}

TEST_F(Genotypes, TakeCalledAllelesFromOtherRowsAndElseFromPloidy) {
    const auto dictionary =
        dictionary_of("1:20:A>G\n1:30:A>G\n1:40:A>G\n1:50:A>G\nX:5000000:G>A\nX:20000:G>A\nY:5000000:G>A\nMT:73:A>G\n");
    const auto file =
        vcf({"1 30 A T . . 0/1 ./. ./.", "1 40 A AT . . 0/1 0/0 0/0", "1 40 A G . . 0/1 ./. 0/0",
             "1 50 A G LowQual . 0/1 0/0 0/0", "X 1 A G . . 0/1 0 0/0", "Y 1 A G . . . 1 .", "MT 1 A G . . 1 0 0"});
    EXPECT_EQ(count(dictionary, {file}), (Numbers{{"1:20:A>G", {0, 0, 0, 6}},
                                                  {"1:30:A>G", {0, 0, 0, 2}},
                                                  {"1:40:A>G", {1, 0, 0, 4}},
                                                  {"X:20000:G>A", {0, 0, 0, 6}},
                                                  {"X:5000000:G>A", {0, 0, 0, 5}},
                                                  {"Y:5000000:G>A", {0, 0, 0, 1}},
                                                  {"MT:73:A>G", {0, 0, 0, 3}}}));
    EXPECT_THAT(findings.notes, Contains(HasSubstr("at 5 of 8 markers, some people's lists of variants have no row")));
}

TEST_F(Genotypes, CountAPersonOnceOverSeveralFilesAndBySex) {
    layout = CellLayout::parse("sex", {});
    layout.has_genotypes = true;
    const auto dictionary = dictionary_of("1:10:A>G\n");
    EXPECT_EQ(count(dictionary, {vcf({"1 10 A G . . 1/1 ./. 0/1"}), vcf({"1 10 A G . . 1/1 0/0 ./."}, "again.vcf")}),
              (Numbers{{"1:10:A>G", {2, 1, 0, 6}}}));
    EXPECT_THAT(scratch.read("counts.tsv"),
                HasSubstr("\tfemale\tany\tany\t2\t1\t0\t3\t4\n1\t10\tA\tG\tmale\tany\tany\t0\t0\t0\t0\t2\n"));
}

TEST_F(Genotypes, UnderDifferentialPrivacyDependOnEachPersonsOwnCallsAlone) {
    request.acceptance.is_private = true;
    const auto dictionary = dictionary_of("1:10:A>G\nX:5000000:G>A\n");
    const auto joint = vcf({"1 10 A G . . 0/1 ./. ./.", "X 5000000 G A . . ./1 1/1 0/0"});
    EXPECT_EQ(count(dictionary, {joint}), (Numbers{{"1:10:A>G", {1, 0, 0, 6}}, {"X:5000000:G>A", {2, 0, 1, 5}}}));
    EXPECT_THAT(test::error_of([&] { count(dictionary, {scratch.at("counts.tsv")}); }).what(),
                HasSubstr("give the genotypes themselves"));

    const auto single = [&](const std::string& sample, const std::string& row) {
        return scratch.write(
            sample + ".vcf",
            "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t" + sample + "\n" + row);
    };
    const auto gvcf = single("F1", "1\t5\t.\tC\t<NON_REF>\t.\t.\tEND=20\tGT\t./.\n");
    const auto split_from_joint = single("F2", "1\t10\t.\tA\tG\t.\t.\t.\tGT\t./.\n");
    EXPECT_EQ(count(dictionary, {gvcf, split_from_joint})["1:10:A>G"][kCalledAlleles], 2);
}

TEST_F(Genotypes, GiveAPlinkSetItsPloidy) {
    const auto file = vcf({"X 5000000 G A . . 0/1 1/1 0/0"});
    ASSERT_EQ(test::run({"/usr/bin/env", "plink2", "--vcf", file, "--make-pgen", "--out", scratch.at("set")}).status,
              0);
    EXPECT_EQ(count(dictionary_of("X:5000000:G>A\n"), {scratch.at("set.pgen")}),
              (Numbers{{"X:5000000:G>A", {2, 0, 1, 5}}}));
}

TEST_F(Genotypes, RefuseATableThatContradictsItself) {
    const auto dictionary = dictionary_of("1:10:A>G\n");
    const std::string header = "variant,count,homozygous,hemizygous,allele_count,allele_number\n1:10:A>G,";
    for (const auto& [table, cause] :
         std::map<std::string, std::string>{{"variant,count\n1:10:A>G,1\n", "count again with --genotypes"},
                                            {header + "2,2,1,4,10\n", "than are carriers"},
                                            {header + "2,1,0,2,10\n", "not carriers plus homozygous"},
                                            {header + "2,1,0,3,2\n", "larger than the allele number"},
                                            {header + "2,1,0,3,\n", "allele_number is not a whole number"}}) {
        const CountRequest ready{.files = {scratch.write("counts.csv", table)}};
        EXPECT_THAT(test::error_of([&] { (void)count_carriers(ready, dictionary, layout, findings); }).what(),
                    HasSubstr(cause));
    }
}

TEST_F(Genotypes, EqualThoseOfBcftoolsOnTheSharedCohorts) {
    const auto folder = test::outside_data("data/cohort");
    if (!folder) GTEST_SKIP() << "the 1000 Genomes files are absent";
    for (const std::string name :
         {"chr22.GRCh37.vcf.gz", "chrX.GRCh37.vcf.gz", "chr1.GRCh37.bcf", "genomewide.GRCh38.vcf.gz"}) {
        const auto file = *folder / ("1kg." + name);
        const auto dictionary =
            build_dictionary({.files = {file}, .info = {name.substr(name.find('.') + 1, 6)}}, findings);
        request = {.files = {file}, .people = *folder / "../phenotypes/20130606_g1k.ped"};
        auto counted = numbers_in(count_carriers(request, dictionary, layout, findings), dictionary, layout);
        const auto expected = test::fill_tags(file);
        EXPECT_GT(expected.size(), 1000);
        for (const auto& [variant, tags] : expected) {
            const auto [carriers, homozygous, hemizygous, called] = counted[variant];
            ASSERT_EQ((test::Tags{homozygous, carriers + homozygous, called}), tags) << variant;
        }
    }
}

using Genes = Genotypes;

TEST_F(Genes, ComeAlikeFromGff3GtfAndBed) {
    const std::string panel = "1:99:AC>A\n1:150:A>G\n1:200:A>G\n1:201:A>G\n";
    const auto bed = dictionary_of(
        panel,
        scratch.write("genes.bed", "track name=x\nchr1\t99\t200\tAlpha\t0\t+\nchr1\t190\t300\tB-1\nchr2\t1\t9\tC\n"));
    ASSERT_EQ(bed.genes().size(), 2);
    EXPECT_EQ(bed.genes()[0].markers.front().last, 3);
    EXPECT_EQ(bed.find_gene("b-1"), 5);
    bed.validate();
    for (const std::string text :
         {"##gff-version 3\nNC_000001.11\ts\tregion\t1\t999\t.\t+\t.\tID=r;Name=1\n"
          "NC_000001.11\ts\tgene\t100\t200\t.\t+\t.\tID=g1;Name=Alpha\nNC_000001.11\ts\tmRNA\t100\t900\t.\t+\t."
          "\tParent=g1;Name=T1;gene=Alpha\n"
          "NC_000001.11\ts\tncRNA_gene\t191\t300\t.\t-\t.\tName=B-1\n##FASTA\n>1\nACGT\n",
          "1\ts\texon\t100\t110\t.\t+\t.\tgene_id \"E1\"; gene_name "
          "\"Alpha\";\r\n1\ts\ttranscript\t100\t200\t.\t+\t.\tgene_id \"E1\"; gene_name \"Alpha\";\r\n"
          "1\ts\texon\t191\t300\t.\t-\t.\tgene_id \"B-1\";\r\n",
          "1\ts\tgene\t100\t200\t.\t+\t.\tgene_id \"E1\";\u00a0gene_name\u00a0\"Alpha\";\n"
          "1\ts\tgene\t191\t300\t.\t-\t.\tgene_id \"E2\"; gene_names \"C\"; gene_name  \"B-1\";\n"}) {
        EXPECT_EQ(to_bytes(dictionary_of(panel, scratch.write("genes", text)).bytes()), to_bytes(bed.bytes())) << text;
    }
    for (const auto& [text, cause] : std::map<std::string, std::string>{
             {"#!genome-build GRCh37.p13\n1\ts\tgene\t1\t200\t.\t+\t.\tName=A\n", "GRCh37"},
             {"##gff-version 3\n1\ts\tgene\t200\t1\t.\t+\t.\tName=A\n", "genes:2"},
             {"chr1\t1\t300\n", "no gene of"}}) {
        const auto file = scratch.write("genes", text);
        EXPECT_THAT(test::error_of([&] { dictionary_of(panel, file); }).what(), HasSubstr(cause));
    }
    auto damaged = to_bytes(bed.bytes());
    damaged[damaged.size() - 4] = 9;
    EXPECT_THAT(test::error_of([&] { (void)Dictionary::from_bytes(damaged); }).what(), HasSubstr("genes is not valid"));
}

TEST_F(Genes, CountDistinctPeopleAndLeaveOutAVariantThatCountsAsZero) {
    const auto dictionary =
        dictionary_of("1:10:A>G\n1:20:C>T\n1:30:G>A\n", scratch.write("genes.bed", "1\t0\t25\tA\n1\t15\t40\tB\n"));
    // The last rows have REF and ALT swapped, and leave open who carries the marker.
    const auto file = vcf({"1 10 A G . . 1/1 0/1 0/0", "1 20 C T . . 0/1 0/0 0/0", "1 30 A G . . 0/0 0/0 0/0",
                           "1 30 A T . . 0/0 0/0 1/1"});
    for (const bool has_genotypes : {true, false}) {
        layout.has_genotypes = has_genotypes;
        auto counted = count(dictionary, {file});
        EXPECT_EQ(counted["A"], Four{2});
        EXPECT_EQ(counted["B"], Four{1});
    }
    const CountRequest ready{.files = {scratch.write("counts.csv", "variant,count\n1:10:A>G,2\n")}};
    EXPECT_THAT(test::error_of([&] { (void)count_carriers(ready, dictionary, layout, findings); }).what(),
                HasSubstr("fewer people for the gene A"));
}

TEST_F(Genes, EqualBcftoolsCountOfDistinctPeopleOnChromosome22) {
    const auto file = test::outside_data("data/cohort/1kg.chr22.GRCh37.vcf.gz");
    if (!file) GTEST_SKIP() << "the 1000 Genomes files are absent";
    // Made-up genes, short enough that not everyone is a carrier, and clear of the structural variants.
    std::string bed;
    Numbers expected;
    for (std::uint64_t start = 16'200'000; start < 16'500'000; start += 50'000) {
        const auto name = fmt::format("G{}", start);
        bed += fmt::format("22\t{}\t{}\t{}\n", start, start + 1000, name);
        const auto people = test::run(
            {"/bin/sh", "-c", R"(bcftools query -t "$1" -i 'GT="alt"' -f '[%SAMPLE\n]' "$0" | sort -u | wc -l)", *file,
             fmt::format("22:{}-{}", start + 1, start + 1000)});
        if (std::stoull(people.out) > 0) expected[name] = {std::stoull(people.out)};
    }
    const auto dictionary =
        build_dictionary({.files = {*file}, .info = {"GRCh37"}, .genes = scratch.write("genes.bed", bed)}, findings);
    layout = {};
    auto counted = numbers_in(count_carriers({.files = {*file}}, dictionary, layout, findings), dictionary, layout);
    std::erase_if(counted, [](const auto& each) { return !each.first.starts_with('G'); });
    EXPECT_GE(expected.size(), 4);
    EXPECT_EQ(counted, expected);
}

}  // namespace
}  // namespace bioeth::genomics
