// Small inputs from callers' and users' reports, through the real commands, each with the result that is right for it.

#include <fmt/format.h>

#include "core/text.hpp"
#include "fixtures.hpp"

namespace bioeth::genomics {
namespace {

struct CountCase {
    std::string folder;
    /// For a shell. `panel` builds the dictionary, `count` counts with it, and `four` with genotypes too.
    std::string commands;
    /// Every row of the tables, without the words "any" and ".".
    std::string rows;
    /// Part of what it says. It must fail if there are no rows.
    std::string message = {};
};

const std::string kGenes = "1 1100 A G 1; 1 2100 C T 2; 1 3100 G A 1; 3 GENEA; ";
const std::string kSplitNumbers = "1 150 A G 2 0 0 2 8; 1 150 A T 3 1 0 4 8";

const std::vector<CountCase> kCountCases{
    {"age-not-reported", "count cohort.vcf --people people.csv --filters age",
     "1 100 A G 3; 1 100 A G unknown 1; 1 100 A G 60+ 2"},
    {"bed-two-gene-names", "panel --genes genes.bed; count cohort.vcf", kGenes + "3 GENEB"},
    {"bim-five-columns", "count five.bed", "1 1000000 A G 1"},
    {"biomart-taken-for-bed", "panel --genes genes.txt; count cohort.vcf", kGenes + "1 GENEB"},
    {"block-length-in-len", "four *.vcf", "1 150 A G 1 0 0 1 2"},
    {"chm13-refseq-genes", "bioeth dict build panel.txt --build T2T-CHM13 --genes *.gff -o p.dict >&2; echo built",
     "built", "1 of 1 genes"},
    {"chromosome-absent-still-called", "four chr1.vcf", "1 150 A G 1 0 0 1 6"},
    {"clinvar-risk-allele", "list clinvar.vcf --significance established-risk-allele,likely-risk-allele",
     "1:1000050:C>T; 1:1000060:C>T"},
    {"clinvar-search-download", "list clinvar_result.txt --significance pathogenic", "1:150:A>G"},
    {"cnv-file-wipes-allele-number", "four *.vcf", "1 1500 A G 1 0 0 1 6"},
    {"duplication-half-call", "four *.vcf", "1 50000 N <DUP:END=60000> 1 0 0 1 4"},
    {"ensembl-gene-typed-rna", "panel --genes genes.gff3; count cohort.vcf", kGenes + "1 GENEB"},
    {"gencode-other-build", "panel --genes genes.gtf", "", "GRCh37"},
    {"gene-file-other-build", "panel --genes genes.gff3", "", "GRCh37"},
    {"gene-table-column-order", "panel --genes genes.tsv; count cohort.vcf", kGenes + "1 GENEB"},
    {"glnexus-monoallelic", "four cohort.vcf", "1 150 ACGT A 1 0 0 1 10; 1 152 G T 1 0 0 1 9"},
    {"gnomad-csv-pass-only", "list gnomad.csv --pass-only", "1:150:A>G; 1:180:GA>G"},
    {"gtf-semicolon-in-quotes", "panel --genes genes.gtf; count cohort.vcf", kGenes + "1 GENEB"},
    {"gvcf-site-not-covered", "four *.vcf", "1 150 A G 1 0 0 1 6; 1 900 C T 1 0 0 1 2"},
    {"heading-with-line-break", "count cohort.vcf --people people.csv --filters sex",
     "1 100 A G 2; 1 100 A G female 1; 1 100 A G male 1"},
    {"hg19-chrm-no-dictionary", "bioeth count cohort.vcf --build GRCh37", "1 150 A G 1", "hg19's chrM"},
    {"hgvs-with-accession", "list list.txt", "1:150:A>G; MT:3243:A>G"},
    {"homozygote-over-two-rows", "four whole.vcf; four split.vcf", "1 150 A G 1 1 0 2 4; 1 150 A G 1 1 0 2 4"},
    {"iupac-ref-no-dictionary", "own a.vcf b.vcf --reference ref.fa", "3 151 C T 1; 3 250 C T 2"},
    {"labels-beside-ids", "count cohort.vcf --people labels.csv --filters phenotype --terms terms.txt",
     "1 100 A G 3; 1 100 A G HP:0001250 1"},
    {"men-diploid-on-x", "four cohort.vcf --people people.csv", "X 100000 C T 3 1 0 4 8; X 5000000 A G 2 0 1 2 6"},
    {"min-dp-median-of-block", "four *.vcf --min-dp 10", "1 150 A G 1 0 0 1 2"},
    {"min-dp-misses-blocks", "four *.vcf --min-dp 10", "1 150 A G 1 0 0 1 4"},
    {"min-dp-misses-strelka-indels", "count cohort.vcf --min-dp 10", "1 150 A G 1; 1 200 CT C 1"},
    {"min-gq-misses-rgq", "four cohort.vcf --min-gq 20", "1 150 A G 1 0 0 1 6; 1 160 C T 0 0 0 0 2"},
    {"mito-three-alleles", "four *.vcf", "1 150 A G 2 1 0 3 4; MT 310 T C 1 0 1 1 2"},
    {"mito-written-diploid", "four *.vcf", "MT 3243 A G 2 0 2 2 3"},
    {"no-reads-called-ref", "four cohort.vcf", "1 150 A G 1 0 0 1 4"},
    {"pass-beside-genotyped", "count cohort.vcf --pass-only", "1 150 A G 2; 1 250 C T 1"},
    {"ped-header-dad-mom", "count cohort.vcf --people c.ped --filters sex",
     "1 100 A G 3; 1 100 A G female 1; 1 100 A G male 2"},
    {"ped-karyotype-as-sex", "count cohort.vcf --people family.ped --filters sex",
     "1 150 A G 3; 1 150 A G unknown 1; 1 150 A G female 1; 1 150 A G male 1"},
    {"pgen-provisional-ref",
     R"sh(same() { [ "$(own $1 $3 $4 2>/dev/null)" = "$(own $2 $3 $4)" ] && echo same; }
        same swapped.bed converted.pgen; same indel.bed indel2.pgen --reference ref.fa
        list converted.pvar --reference ref.fa | wc -l)sh",
     "same; same; 6", "whose REF may be just the commoner"},
    {"phase-in-pgt-pid", "count cohort.vcf", "1 150 AC GT 1"},
    {"phase-set-list", "list mnv.txt; count psl.vcf", "1:1000100:AC>GT", "in no known phase"},
    {"phenopacket-file-identifiers", "count one.vcf --people *.json --filters sex",
     "1 1000000 A G 1; 1 1000000 A G female 1"},
    {"plink-impossible-calls", "four set.bed --people set.fam", "X 5000000 A G 2 0 1 2 6; Y 7000000 C T 1 0 1 1 3",
     "impossible"},
    {"plink-marker-not-on-array", "four a.bed b.bed", "1 150 A G 2 0 0 2 10; 1 250 C T 1 0 0 1 4"},
    {"plink-own-sex-unused", "four set.bed", "X 5000000 A G 3 0 2 3 7"},
    {"plink-unplaced-probes", "own set.bed --reference ref.fa", "1 150 A G 2; 1 250 C T 2", "1 row skipped"},
    {"plink-xy-outside-par", "four set.bed --people set.fam", "X 500000 C T 3 1 0 4 10; X 90000000 A G 3 1 0 4 10"},
    {"refcall-pass-only", "four *.vcf --pass-only", "1 150 A G 1 0 0 1 8"},
    {"remove-with-reason", "count cohort.vcf --remove remove.txt", "1 150 A G 1"},
    {"rerun-under-another-name", "own cohort.vcf | grep findings= | cut -c3-", "findings=look-alikes"},
    {"seqr-vcf-id-partly-filled", "count cohort.vcf --filters sex --people pedigree.tsv",
     "1 150 A G 3; 1 150 A G female 2; 1 150 A G male 1"},
    {"split-with-dots", "four whole.vcf; four split.vcf", kSplitNumbers + "; " + kSplitNumbers},
    {"ucsc-gtf-other-build", "panel --genes genes.gtf", "", "GRCh37"},
    {"women-called-on-y", "four cohort.vcf --people people.csv; count cohort.vcf --people people.csv",
     "Y 7000000 A G 1 0 1 1 2; Y 7000000 A G 1", "impossible"},
};

constexpr std::string_view kShellWords = R"sh(set -e; cp "$1"/* "$2"; cd "$2"
bioeth() { "$0" "$@"; }
panel() { bioeth dict build panel.txt --build GRCh38 -o p.dict "$@" >&2; }
list() { bioeth dict build "$@" --build GRCh38 -o p.dict >&2
    bioeth dict show p.dict | awk 'NR > 1 {print $1":"$2":"$3">"$4}'; }
count() { [ -f p.dict ] || panel; bioeth count "$@" --dict p.dict; }
four() { count "$@" --genotypes; }
own() { bioeth count "$@" --build GRCh38; }
)sh";

std::string rows_in(const std::string& output) {
    Strings rows;
    for (const auto line : words(output, "\n")) {
        if (line.starts_with('#') || line.starts_with("chrom")) continue;
        auto cells = words(line);
        std::erase_if(cells, [](auto cell) { return cell == "any" || cell == "."; });
        rows.push_back(fmt::format("{}", fmt::join(cells, " ")));
    }
    return join(rows, "; ");
}

TEST(CountCases, EachGivesItsRightResult) {
    const auto cases = test::outside_data("cases/counts");
    if (!cases) GTEST_SKIP() << "the outside data is absent; set BIOETH_TEST_DATA";
    for (const auto& [folder, commands, rows, message] : kCountCases) {
        const test::Scratch scratch;
        const auto outcome = test::run({"/bin/bash", "-c", std::string{kShellWords} + commands, test::bioeth_program(),
                                        *cases / folder, scratch.path()});
        EXPECT_EQ(outcome.status, rows.empty() ? 2 : 0) << folder << '\n' << outcome.err;
        EXPECT_EQ(rows_in(outcome.out), rows) << folder;
        EXPECT_THAT(outcome.err, testing::HasSubstr(message)) << folder;
    }
}

}  // namespace
}  // namespace bioeth::genomics
