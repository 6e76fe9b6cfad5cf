#include "fixtures.hpp"
#include "genomics/cohort/counts_table.hpp"
#include "genomics/cohort/own_variants.hpp"

namespace bioeth::genomics {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class PeopleBySelection : public FilesTest {
protected:
    Counts counted(const std::string& path) {
        request.files = {path};
        return count_carriers(request, dictionary, layout, findings = {});
    }

    const Dictionary dictionary = dictionary_of({kAToC, "1:200:A>C"});
    CellLayout layout = CellLayout::parse("sex", {});
    const std::string cohort = file(vcf("a b c d", {"1 100 A C 0/1 ./. 0/0 1/1"}));
};

TEST_F(PeopleBySelection, AreThoseWhoAreCountedAndSurviveATable) {
    request.people = file("sample,sex\na,female\nb,female\nc,male\nd,male\n");
    request.remove = file("d\n");
    const auto counts = counted(cohort);
    EXPECT_THAT(counts.people_by_selection, ElementsAre(3, 0, 2, 1, 0, 0));
    save_counts_table(counts, dictionary, layout, findings, scratch.at("table"));
    request = {};
    EXPECT_EQ(counted(scratch.at("table")), counts);

    const auto table = scratch.read("table");
    const auto with_line = [&](const std::string& numbers) {
        return file(std::string{table}.replace(table.find("3 0 2 1 0 0"), 11, numbers));
    };
    for (const auto* numbers : {"3 0 2 1 0", "2 0 2 1 0 0", "3 0 4 1 0 0", "3 0 x 1 0 0"})
        EXPECT_THAT(refusal([&] { counted(with_line(numbers)); }), HasSubstr("people_by_filter")) << numbers;
    EXPECT_THAT(refusal([&] { counted(with_line("3 2 0 1 0 0")); }), HasSubstr("people of that sex"));
}

TEST_F(PeopleBySelection, AreNotGuessedForATableThatOnlyStatesItsTotal) {
    const auto path = file("# people=9\nvariant,sex,count\n1:100:A>C,any,1\n1:100:A>C,male,1\n");
    EXPECT_THAT(counted(path).people_by_selection, ElementsAre());
    layout = {};
    EXPECT_THAT(counted(file("# people=9\nvariant,count\n1:100:A>C,1\n")).people_by_selection, ElementsAre(9));
}

TEST_F(PeopleBySelection, ATableOfOwnVariantsLacksAPanelsCalledAlleles) {
    layout = {};
    layout.has_genotypes = true;
    const OwnVariants own{{.files = {cohort}}, "GRCh38", findings};
    const auto counts = count_carriers(own.request(), own.dictionary(), layout, findings);
    EXPECT_EQ(count_entries(counts, own.dictionary(), layout), 1);
    save_counts_table(counts, own.dictionary(), layout, findings, scratch.at("table"), CountedVariants::everything);
    (void)counted(scratch.at("table"));
    EXPECT_THAT(found(), HasSubstr("adds no called alleles there"));
}

}  // namespace
}  // namespace bioeth::genomics
