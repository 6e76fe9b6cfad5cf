#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "expectations.hpp"

namespace bioeth::test {
namespace {

struct Expected {
    genomics::Variant variant;
    std::uint64_t carriers;
    std::uint64_t female;
    std::uint64_t male;
};

std::vector<Expected> read_expected(const fs::path& path) {
    std::ifstream table{path};
    std::vector<Expected> rows;
    std::string header;
    std::getline(table, header);
    for (Expected row{}; table >> row.variant.chrom >> row.variant.pos >> row.variant.ref >> row.variant.alt >>
                         row.carriers >> row.female >> row.male;) {
        rows.push_back(row);
    }
    return rows;
}

/// Splits the panel's samples among `count` files of ids.
std::vector<std::string> split_samples(const fs::path& panel, const Scratch& scratch, std::size_t count) {
    std::ifstream table{panel};
    std::vector<std::string> lists(count);
    std::string line;
    std::getline(table, line);
    for (std::size_t i = 0; std::getline(table, line); ++i) lists[i % count] += line.substr(0, line.find('\t')) + "\n";
    for (std::size_t i = 0; i < count; ++i) lists[i] = scratch.write(fmt::format("part-{}.txt", i + 1), lists[i]);
    return lists;
}

TEST(RealCohort, FourHospitalsGiveTheIndependentCountsOfChromosome22) {
    const auto cohorts = outside_data("data/cohort");
    if (!cohorts) GTEST_SKIP() << "the 1000 Genomes files are absent";
    const auto& cli = network();
    const Scratch scratch;
    const auto vcf = *cohorts / "1kg.chr22.GRCh37.vcf.gz";
    cli.must({"dict", "build", vcf, "--build", "GRCh37", "--publish-variants", "-o", scratch.at("chr22.dict")});
    const auto name =
        cli.create({"--dict", scratch.at("chr22.dict"), "--min-contributors", "4", "--max-people", "65535"});
    const auto quarters = split_samples(*cohorts / "integrated_call_samples_v3.20130502.ALL.panel", scratch, 4);
    for (std::size_t i = 0; i < quarters.size(); ++i) {
        const auto upload =
            cli.json({"upload", name, vcf, "--keep", quarters[i], "--as", fmt::format("hospital-{}", i + 1)});
        EXPECT_EQ(upload["transactions"], 1);
        EXPECT_LE(upload["gas"], 300'000);
    }
    cli.lock_and_finalize(name);

    const auto rows = read_expected(*cohorts / "1kg.chr22.GRCh37.carriers.tsv");
    const auto first = [&](const std::function<bool(const Expected&)>& is_wanted) {
        return rows.at(std::ranges::find_if(rows, is_wanted) - rows.begin());
    };
    const auto dictionary = genomics::Dictionary::open(scratch.at("chr22.dict"));
    const auto at_position = [&](std::uint32_t position) {
        return first([&](const Expected& row) { return row.variant == dictionary.at(position); });
    };
    const auto same_site = std::ranges::adjacent_find(rows, {}, [](const Expected& row) { return row.variant.pos; });
    const std::map<std::string, Expected> cases{
        {"the commonest", *std::ranges::max_element(rows, {}, &Expected::carriers)},
        {"a rare one", first([](const Expected& row) { return row.variant.pos == 16050115; })},
        {"one carrier", first([](const Expected& row) { return row.carriers == 1 && row.variant.pos > 16'300'000; })},
        {"no carrier", first([](const Expected& row) { return row.carriers == 0; })},
        {"a site's first allele", same_site[0]},
        {"its second allele", same_site[1]},
        {"an insertion",
         first([](const Expected& row) { return row.variant.is_indel() && row.variant.ref.size() == 1; })},
        {"a deletion",
         first([](const Expected& row) { return row.variant.is_indel() && row.variant.alt.size() == 1; })},
        {"the dictionary's first", at_position(0)},
        {"the dictionary's last", at_position(dictionary.size() - 1)}};
    for (const auto& [kind, row] : cases) {
        const auto answer = cli.json({"query", name, to_string(row.variant), "--as", "researcher"});
        EXPECT_EQ(answer["count"], row.carriers) << kind << ", " << to_string(row.variant);
        EXPECT_EQ(answer["transactions"], 1);
        EXPECT_LE(answer["gas"], 600'000);
    }
}

TEST(RealCohort, FourHospitalsGiveTheIndependentCountsOfChromosome22WithNoDictionary) {
    const auto cohorts = outside_data("data/cohort");
    if (!cohorts) GTEST_SKIP() << "the 1000 Genomes files are absent";
    const auto& cli = network();
    const Scratch scratch;
    const auto samples = *cohorts / "integrated_call_samples_v3.20130502.ALL.panel";
    const auto name =
        cli.create({"--build", "GRCh37", "--max-entries", "30000", "--filters", "sex", "--max-contributors", "4"});
    const auto quarters = split_samples(samples, scratch, 4);
    for (std::size_t i = 0; i < quarters.size(); ++i) {
        cli.must({"upload", name, *cohorts / "1kg.chr22.GRCh37.vcf.gz", "--keep", quarters[i], "--people", samples,
                  "--assume-normalized", "--as", fmt::format("hospital-{}", i + 1)});
    }
    cli.lock_and_finalize(name);

    const auto rows = read_expected(*cohorts / "1kg.chr22.GRCh37.carriers.tsv");
    const auto first = [&](const std::function<bool(const Expected&)>& is_wanted) {
        return rows.at(std::ranges::find_if(rows, is_wanted) - rows.begin());
    };
    const auto same_site = std::ranges::adjacent_find(rows, [](const Expected& left, const Expected& right) {
        return left.variant.pos == right.variant.pos && right.variant.is_snv();
    });
    const auto expect_counts = [&](const Expected& row, bool by_sex) {
        const auto variant = to_string(row.variant);
        EXPECT_EQ(cli.count(name, variant), row.carriers) << variant;
        if (!by_sex) return;
        EXPECT_EQ(cli.count(name, variant, {"--sex", "female"}), row.female) << variant;
        EXPECT_EQ(cli.count(name, variant, {"--sex", "male"}), row.male) << variant;
    };
    expect_counts(*std::ranges::max_element(rows, {}, &Expected::carriers), true);
    expect_counts(first([](const Expected& row) { return row.carriers == 1; }), true);
    expect_counts(same_site[0], false);
    expect_counts(same_site[1], true);
    expect_counts(first([](const Expected& row) { return row.variant.is_indel(); }), true);
    expect_counts(first([](const Expected& row) { return row.variant.is_symbolic(); }), false);
    expect_counts(first([](const Expected& row) { return row.carriers == 0; }), false);
    expect_counts({{"7", 117'199'644, "ATCT", "A"}, 0, 0, 0}, false);
}

TEST(RealCohort, AScoringFilesPanelGivesTheIndependentCountsBySex) {
    const auto data = outside_data("data");
    if (!data) GTEST_SKIP() << "the 1000 Genomes and PGS Catalog files are absent";
    const auto& cli = network();
    const Scratch scratch;
    cli.must({"dict", "build", *data / "pgs/PGS001229.GRCh38.formatted.txt.gz", "--build", "GRCh38", "--regions",
              scratch.write("regions.bed", "22\t0\t60000000\nX\t0\t160000000\n"), "--accept", "allele-order", "-o",
              scratch.at("score.dict")});
    const auto name = cli.create({"--dict", scratch.at("score.dict"), "--filters", "sex", "--max-people", "4000"});
    cli.must({"upload", name, *data / "cohort/1kg.genomewide.GRCh38.vcf.gz", "--people",
              *data / "phenotypes/20130606_g1k.ped", "--allow-poor-match", "--accept", "swapped-marker", "--as",
              "hospital-1"});
    cli.lock_and_finalize(name);

    const auto dictionary = genomics::Dictionary::open(scratch.at("score.dict"));
    const auto rows = read_expected(*data / "cohort/1kg.genomewide.GRCh38.carriers.tsv");
    for (const std::string chrom : {"22", "X"}) {
        const auto row = std::ranges::find_if(
            rows, [&](const Expected& one) { return one.variant.chrom == chrom && dictionary.find(one.variant); });
        ASSERT_NE(row, rows.end()) << chrom;
        EXPECT_EQ(cli.count(name, to_string(row->variant)), row->carriers);
        EXPECT_EQ(cli.count(name, to_string(row->variant), {"--sex", "female"}), row->female);
        EXPECT_EQ(cli.count(name, to_string(row->variant), {"--sex", "male"}), row->male);
    }
}

}  // namespace
}  // namespace bioeth::test
