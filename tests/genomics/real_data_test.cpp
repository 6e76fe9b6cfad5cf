// Public files with answers that were computed elsewhere.

#include "core/text.hpp"
#include "fixtures.hpp"
#include "genomics/cohort/own_variants.hpp"
#include "genomics/people/people.hpp"
#include "genomics/variants/spelling.hpp"

namespace bioeth::genomics {
namespace {

using testing::HasSubstr;

class RealData : public FilesTest {
protected:
    void SetUp() override {
        const auto folder = test::outside_data("data");
        if (!folder) GTEST_SKIP() << "the outside data is absent; set BIOETH_TEST_DATA";
        folder_ = *folder;
    }

    [[nodiscard]] std::string data(const std::string& name) const { return (folder_ / name).string(); }

    [[nodiscard]] std::vector<Strings> rows_of(const std::string& name) const {
        const auto bytes = read_file(data(name));
        std::vector<Strings> rows;
        for (const auto line : words(bioeth::text_of(bytes), "\n")) {
            const auto fields = split(line, '\t');
            if (!line.starts_with('#') && !line.starts_with("chrom")) rows.emplace_back(fields.begin(), fields.end());
        }
        return rows;
    }

private:
    fs::path folder_;
};

TEST_F(RealData, CountsEqualTheIndependentOnesInEveryRowInTotalAndBySex) {
    request.people = data("phenotypes/20130606_g1k.ped");
    for (const std::string name :
         {"chr22.GRCh37.vcf.gz", "chrX.GRCh37.vcf.gz", "chr1.GRCh37.bcf", "genomewide.GRCh38.vcf.gz"}) {
        const auto parts = split(name, '.');
        const auto rows = rows_of(fmt::format("cohort/1kg.{}.{}.carriers.tsv", parts[0], parts[1]));
        Cells expected;
        for (const auto& row : rows) {
            const auto variant = to_string(parse_variant(join({row.begin(), row.begin() + 4}, ":")));
            for (const auto& [column, cell] : {std::pair{4, ""}, {5, " female any any"}, {6, " male any any"}}) {
                if (row[column] != "0") expected[variant + cell] = std::stoul(row[column]);
            }
        }
        panel = {{data("cohort/1kg." + name)}, {std::string{parts[1]}}};
        const auto dictionary = build_dictionary(panel, findings);
        EXPECT_EQ(dictionary.size(), rows.size());
        // The independent counts name a structural variant without its end.
        Cells counted;
        for (const auto& [cell, carriers] :
             count_paths({data("cohort/1kg." + name)}, dictionary, CellLayout::parse("sex", {}))) {
            const auto end = cell.find(":END=");
            counted[end == std::string::npos ? cell : cell.substr(0, end) + cell.substr(cell.find('>', end))] =
                carriers;
        }
        EXPECT_EQ(counted, expected) << name;
    }
}

TEST_F(RealData, CountsWithNoDictionaryEqualTheIndependentOnesInEveryRow) {
    for (const std::string name :
         {"chr22.GRCh37.vcf.gz", "chrX.GRCh37.vcf.gz", "chr1.GRCh37.bcf", "genomewide.GRCh38.vcf.gz"}) {
        const auto parts = split(name, '.');
        const OwnVariants own{{.files = {data("cohort/1kg." + name)}}, std::string{parts[1]}, findings};
        std::vector<std::uint64_t> counted(own.dictionary().size());
        for (const auto [cell, carriers] : count_carriers(own.request(), own.dictionary(), {}, findings).cells)
            counted[cell] = carriers;
        for (const auto& row : rows_of(fmt::format("cohort/1kg.{}.{}.carriers.tsv", parts[0], parts[1]))) {
            auto variant = parse_variant(join({row.begin(), row.begin() + 4}, ":"));
            ASSERT_EQ(standardise(variant, nullptr), Spelling::standard);
            EXPECT_EQ(counted[own.dictionary().find(variant).value()], std::stoul(row[4])) << to_string(variant);
        }
        EXPECT_THAT(stops(), testing::IsEmpty());
    }
}

TEST_F(RealData, NormalisationAgreesWithBcftools) {
    panel.reference = data("normalize/norm.fa");
    const auto variants_in = [&](const std::string& name) {
        std::set<std::string> variants;
        for (const auto& row : rows_of(name)) {
            for (const auto alt : split(row[4], ',')) {
                if (alt != "." && alt != "*") variants.insert(fmt::format("{}:{}:{}>{}", row[0], row[1], row[3], alt));
            }
        }
        return variants;
    };
    EXPECT_THAT(build_path(data("normalize/norm.split.vcf")),
                testing::UnorderedElementsAreArray(variants_in("normalize/norm.split.and.norm.out")));

    // This output is not split, so its single-allele rows must come out as they are, and the whole the same.
    const auto ours = build_path(data("normalize/norm.vcf"));
    EXPECT_THAT(found(), testing::AllOf(HasSubstr("1 rows skipped: REF is not"),
                                        HasSubstr("1 rows skipped: an allele is a code")));
    EXPECT_EQ(ours, build_path(data("normalize/norm.out")));
    for (const auto& row : rows_of("normalize/norm.out")) {
        if (kind_of_allele(row[4]) != AlleleKind::bases) continue;
        EXPECT_THAT(ours, testing::Contains(fmt::format("{}:{}:{}>{}", row[0], row[1], row[3], row[4])));
    }
}

TEST_F(RealData, ValidConformanceFilesLoad) {
    int files = 0;
    for (const auto* folder : {"vcf-spec/4.2/passed", "vcf-spec/4.3/passed"}) {
        for (const auto& entry : fs::directory_iterator{data(folder)}) {
            ++files;
            // Some have no rows, so another file supplies a variant.
            panel.files = {entry.path(), file("Y:1:A>C\n")};
            panel.info.build = entry.path().stem() == "complexfile_passed_000" ? "GRCh37" : "GRCh38";
            const auto outcome = refusal([&] { count_paths({entry.path()}, build_dictionary(panel, findings)); });
            EXPECT_THAT(outcome, testing::AnyOf("(accepted)", HasSubstr("it lists sites only"))) << entry.path();
        }
    }
    EXPECT_EQ(files, 50);
}

TEST_F(RealData, InvalidConformanceFilesAreRefusedButForTwoHarmlessOnes) {
    const auto dictionary = dictionary_of({"1:123:C>G", "1:55388:C>T"});
    std::map<std::string, Cells> accepted;
    for (const auto& entry : fs::directory_iterator{data("vcf-spec/4.3/failed")}) {
        refusal([&] { accepted[entry.path().stem()] = count_paths({entry.path()}, dictionary); });
    }
    // A repeated row counts once, and REF "." is an array's row, which is skipped and reported.
    EXPECT_EQ(accepted,
              (decltype(accepted){{"failed_body_duplicated_000", {{"1:123:C>G", 1}}}, {"failed_body_ref_002", {}}}));
}

TEST_F(RealData, ScoringFilesLoadOrSayWhyNot) {
    EXPECT_EQ(build_path(data("pgs/PGS000662_hmPOS_GRCh38.txt.gz")).size(), 269U);
    EXPECT_THAT(refusal([&] { build_path(data("pgs/PGS000802_hmPOS_GRCh37.txt")); }),
                HasSubstr("no positions on GRCh38"));
    for (const auto& [name, rows] : {std::pair{"PGS000001.format1.txt.gz", "77"}, {"PGS000021.complex.txt", "33"}}) {
        const auto path = data(std::string{"pgs/"} + name);
        EXPECT_THAT(refusal([&] { build_path(path); }), HasSubstr("no variant"));
        EXPECT_THAT(found(), HasSubstr(std::string{rows} + " rows skipped: no chromosome or position"));
    }
    panel.info.build = "GRCh37";
    EXPECT_EQ(build_path(data("pgs/PGS000802_hmPOS_GRCh37.txt")).size(), 19U);
    EXPECT_EQ(build_path(data("pgs/PGS000957.format1.txt.gz")).size(), 11275U);
}

TEST_F(RealData, AScoreMatchesItsCohortInBothAlleleOrders) {
    const auto dictionary = dictionary_of(build_path(data("pgs/PGS001229.GRCh38.formatted.txt.gz")));
    EXPECT_EQ(count_paths({data("cohort/1kg.genomewide.GRCh38.vcf.gz")}, dictionary).size(), 983U);
    EXPECT_THAT(stops(), testing::ElementsAre(HasSubstr("5 markers, such as 1:1654188:G>T, have REF and ALT swapped")));
}

TEST_F(RealData, PanelsPedigreesPhenopacketsAndTheOntologyLoad) {
    const auto by_sex = CellLayout::parse("sex", {});
    const auto women = [&](const std::string& name) {
        return std::ranges::count_if(read_people(data(name), by_sex, findings),
                                     [](const auto& each) { return each.second.sex == Sex::female; });
    };
    EXPECT_EQ(women("cohort/integrated_call_samples_v3.20130502.ALL.panel"), 1271);
    EXPECT_EQ(read_people(data("phenotypes/ceph1463.ped"), by_sex, findings).size(), 17U);
    const auto packets = read_people(data("phenotypes"), by_sex, findings);
    EXPECT_NE(packets.at("patient").namesake, "");
    EXPECT_EQ(packets.at("P123542").age, AgeBand::from_60);
    EXPECT_FALSE(packets.at("P123542").terms.contains("MONDO:0005015"));

    request.ontology = data("phenotypes/hp.subset.obo");
    request.people = file("sample,phenotype\na,HP:0005491\nb,HP:0003114\n");
    const auto by_term = CellLayout::parse("phenotype", {"HP:0000256", "HP:0000518", "HP:0000001"});
    EXPECT_EQ(count(vcf("a b", {"1 1 A C 0/1 0/1"}), {"1:1:A>C"}, by_term), (Cells{{"1:1:A>C", 2},
                                                                                   {"1:1:A>C any any HP:0000001", 2},
                                                                                   {"1:1:A>C any any HP:0000256", 1},
                                                                                   {"1:1:A>C any any HP:0000518", 1}}));
}

}  // namespace
}  // namespace bioeth::genomics
