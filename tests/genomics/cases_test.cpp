// Small files from public bug reports, each with the result that is right for it.

#include "core/text.hpp"
#include "fixtures.hpp"

namespace bioeth::genomics {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

class ReportedCases : public FilesTest {
protected:
    void SetUp() override {
        const auto folder = test::outside_data("cases/inputs");
        if (!folder) GTEST_SKIP() << "the outside data is absent; set BIOETH_TEST_DATA";
        folder_ = *folder;
    }

    [[nodiscard]] std::string input(const std::string& name) const { return (folder_ / name).string(); }

    Cells count_case(const std::string& name, const std::string& filters = "", const std::string& list = "panel.txt") {
        const auto layout = CellLayout::parse(filters, filters == "phenotype" ? Strings{"HP:0001250"} : Strings{});
        return count_paths({input(name + "/cohort.vcf")}, dictionary_of(build_path(input(name + '/' + list))), layout);
    }

    Cells by_sex(const std::string& name, const std::string& sheet) {
        request.people = input(name + '/' + sheet);
        return count_case(name, "sex");
    }

    static Cells sexes(std::uint64_t female, std::uint64_t male, std::uint64_t unknown = 0) {
        Cells cells{{kAToG, female + male + unknown},
                    {kAToG + " female any any", female},
                    {kAToG + " male any any", male},
                    {kAToG + " unknown any any", unknown}};
        std::erase_if(cells, [](const auto& cell) { return cell.second == 0; });
        return cells;
    }

private:
    fs::path folder_;
};

TEST_F(ReportedCases, AColumnOrNoteChangesARowsMeaning) {
    for (const std::string sheet : {"people.csv", "people2.csv", "people3.csv"}) {
        request.people = input("hpo-excluded-column/" + sheet);
        EXPECT_EQ(count_case("hpo-excluded-column", "phenotype"),
                  (Cells{{kAToG, 3}, {kAToG + " any any HP:0001250", 1}}))
            << sheet;
    }
    for (const auto* sheet : {"people.csv", "packets.json", "sarek.csv"}) {
        EXPECT_EQ(by_sex("two-samples-one-patient", sheet), sexes(1, 1)) << sheet;
        EXPECT_THAT(found(), HasSubstr("2 people in 1 file"));
    }
}

TEST_F(ReportedCases, AHeaderOrRowIsNoTitle) {
    for (const auto* name : {"zero-based-table/panel.txt", "zero-based-table/beacon.csv", "variant-summary/panel.txt",
                             "score-id-column/score.txt"}) {
        EXPECT_THAT(build_path(input(name)), ElementsAre(kAToG)) << name;
    }
    EXPECT_EQ(count_case("zero-based-table"), (Cells{{kAToG, 3}}));
    panel.reference = input("annovar-dash/ref.fa");
    EXPECT_THAT(build_path(input("annovar-dash/panel.txt")), ElementsAre("1:11:AT>A", "1:20:A>G"));
}

TEST_F(ReportedCases, AStatedBuildIsBelieved) {
    EXPECT_THAT(refusal([&] { build_path(input("stated-build-ignored/panel.vcf")); }),
                HasSubstr("on GRCh37, not GRCh38"));
}

TEST_F(ReportedCases, AVariantIsWrittenAnotherWay) {
    EXPECT_EQ(count_case("mnv-called-as-snvs"), (Cells{{"1:100:AC>GT", 2}, {"1:200:C>T", 1}}));
    EXPECT_EQ(count_case("sv-same-start", "", "panel.vcf"), (Cells{{"1:1000:A><DEL:END=1300>", 1}}));
    for (const bool with_reference : {false, true}) {
        if (with_reference) request.reference = input("plink-monomorphic/ref.fa");
        EXPECT_EQ(count_case("plink-monomorphic"), (Cells{{"1:5:C>T", 1}, {"1:20:A>G", 3}}));
        // The genome has ATT there, so a deletion fits as well as the insertion.
        EXPECT_EQ(count_case("plink-swapped-indel"), (Cells{{"1:20:A>G", 1}}));
        EXPECT_THAT(stops(), ElementsAre(AllOf(HasSubstr("1:11:A>AT"), HasSubstr("reversed"))));
    }
}

TEST_F(ReportedCases, FailedOrMissingCallsAreNoData) {
    EXPECT_EQ(count_case("combined-gvcf-no-calls"), Cells{});
    EXPECT_THAT(stops(), ElementsAre(HasSubstr("hold no called genotype")));
    request.keep_failed = true;
    EXPECT_EQ(count_case("sample-ft-failed"), (Cells{{kAToG, 3}}));
    EXPECT_THAT(found(), HasSubstr("2 calls counted although FT is not PASS"));
    request.keep_failed = false;
    EXPECT_EQ(count_case("sample-ft-failed"), (Cells{{kAToG, 1}}));
}

TEST_F(ReportedCases, AnOddRowOrOrdinaryWordIsRead) {
    EXPECT_EQ(count_case("iupac-ref"), (Cells{{kAToG, 2}}));
    EXPECT_THAT(found(), HasSubstr("1 rows skipped: REF holds"));
    for (const std::string list : {"keep.txt", "keep.tsv"}) {
        request.keep = input("plink-keep/" + list);
        EXPECT_EQ(count_case("plink-keep"), (Cells{{kAToG, 2}}));
    }
    request.keep.reset();
    EXPECT_EQ(by_sex("sex-xx-xy", "people.csv"), sexes(2, 1));
    EXPECT_EQ(by_sex("psam-men", "c.psam"), sexes(0, 2, 1));
    EXPECT_EQ(by_sex("beacon-individuals-csv", "individuals.csv"), sexes(2, 1));
    EXPECT_EQ(by_sex("phenopacket-yaml", "p.yaml"), sexes(1, 0, 2));
}

TEST_F(ReportedCases, APlinkSetIsACohortAndAPanel) {
    const auto markers = build_path(input("plink-binary/c.bim"));
    EXPECT_THAT(markers, ElementsAre(kAToG, "1:200:C>T"));
    EXPECT_EQ(count_paths({input("plink-binary/c.bed")}, dictionary_of({kAToG})), (Cells{{kAToG, 2}}));
}

}  // namespace
}  // namespace bioeth::genomics
