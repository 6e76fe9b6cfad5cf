#include "lab.hpp"

namespace bioeth::test {
namespace {

/// The first sample is the patient, and the others are dealt to four hospitals. The patient keeps the multi-allelic
/// rows, the indels and every twelfth other row, with "chr" and an untrimmed base. The panel lacks every eighth row.
constexpr std::string_view kPrepare = R"sh(
    bcftools query -l "$1" > all.txt
    tail -n +2 all.txt | tee pooled.txt | split -n r/4 --numeric-suffixes=1 -a 1 - hospital-
    bcftools view --no-version -I -s "$(head -1 all.txt)" "$1" | bcftools view --no-version -i 'GT="alt"' |
        awk -v OFS='\t' '/^#/ { print; next } $5 !~ /</ && ($5 ~ /,/ || length($4 $5) > 2 || ++n % 12 == 0)' > plain.vcf
    awk -v OFS='\t' '/^#/ { sub(/contig=<ID=/, "&chr"); print; next }
        { $1 = "chr" $1; if (++n % 2) { $4 = $4 "T"; gsub(/,|$/, "T&", $5) } print }' plain.vcf > patient.vcf
    grep -v '^#' plain.vcf | cut -f1,2 > places.tsv
    awk 'NR % 8 == 0' places.tsv > novel.tsv
    bcftools view -G -T ^novel.tsv "$1" > panel.vcf
    bcftools view -T places.tsv -S pooled.txt -Ou "$1" | bcftools norm -m -any -Ou 2>/dev/null |
        bcftools +fill-tags -Ou -- -t AC,AN,AC_Hom | bcftools query -f '%CHROM:%POS:%REF:%ALT %AC_Hom %AC %AN\n' > pooled.tsv
)sh";

using RealPatient = Lab;

TEST_F(RealPatient, GetsTheNumbersOfBcftoolsOnThePooledPeople) {
    const auto cohort = outside_data("data/cohort/1kg.chr22.GRCh37.vcf.gz");
    if (!cohort) GTEST_SKIP() << "the 1000 Genomes files are absent";
    const auto prepared = shell(std::string{kPrepare}, {*cohort});
    ASSERT_EQ(prepared.status, 0) << prepared.err;
    cli.must({"dict", "build", scratch.at("panel.vcf"), "--build", "GRCh37", "-o", scratch.at("panel.dict")});
    const auto panel = cli.create({"--dict", scratch.at("panel.dict"), "--genotypes"});
    const auto exomes = cli.create({"--build", "GRCh37", "--max-entries", "12000", "--genotypes"});
    for (const auto& name : {panel, exomes}) {
        for (const auto* hospital : {"hospital-1", "hospital-2", "hospital-3", "hospital-4"})
            cli.must(
                {"upload", name, *cohort, "--keep", scratch.at(hospital), "--assume-normalized", "--as", hospital});
        cli.lock_and_finalize(name);
    }
    const auto outcome = annotate(panel, scratch.at("patient.vcf"), {"--else", exomes, "--assume-normalized"});
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(stripped(), scratch.read("patient.vcf"));
    (void)read({"NOTE"});

    std::map<std::string, std::string> expected;
    std::istringstream pooled{scratch.read("pooled.tsv")};
    std::string variant;
    for (std::uint64_t in_pairs = 0, copies = 0, called = 0; pooled >> variant >> in_pairs >> copies >> called;)
        expected[to_string(genomics::parse_variant(variant))] =
            fmt::format("{},{},{},{}", copies - in_pairs / 2, in_pairs / 2, copies, called);

    std::istringstream rows{
        shell(R"(bcftools norm -m -any out.vcf | bcftools query -i 'GT="alt"' -f "$1")",
              {"%CHROM:%POS:%REF:%ALT %BIOETH_DATASET %BIOETH_CARRIERS,%BIOETH_HOM,%BIOETH_AC,%BIOETH_AN\n"})
            .out};
    std::map<std::string, std::uint64_t> answered;
    for (std::string source, numbers; rows >> variant >> source >> numbers; ++answered[source]) {
        const auto& right = expected.at(to_string(genomics::parse_variant(variant)));
        EXPECT_EQ(numbers, source == panel + "@1" ? right : right.substr(0, right.rfind(',')) + ",.") << variant;
    }
    EXPECT_EQ(shell("bcftools query -f '%BIOETH_PEOPLE\\n' out.vcf | tr , '\\n' | sort -u | grep -v '^\\.$'").out,
              shell("wc -l < pooled.txt").out);
    EXPECT_GT(answered[panel + "@1"], 20);
    EXPECT_GT(answered[exomes + "@1"], 2);
    EXPECT_THAT(scratch.read("out.vcf"), testing::HasSubstr("not_asked")) << "a multi-allelic row is among them";
}

}  // namespace
}  // namespace bioeth::test
