// Rows that crowd one place count as any others, and what is beyond a limit is refused by its name.

#include "four_numbers.hpp"
#include "genomics/cohort/own_variants.hpp"

namespace bioeth::genomics {
namespace {

class Crowds : public FourNumbersTest {
protected:
    static std::string times(std::string_view text, std::size_t count) {
        std::string all;
        while (count-- > 0) all += text;
        return all;
    }

    /// A different run of bases for each number.
    static std::string bases_for(std::size_t number) {
        std::string bases;
        for (int digit = 0; digit < 7; ++digit, number /= 4) bases += "ACGT"[number % 4];
        return bases;
    }

    Cells count_own(const Strings& rows) {
        request.files = {rows_of("a", rows)};
        const OwnVariants own{request, "GRCh38", findings};
        return cells_of(count_carriers(own.request(), own.dictionary(), {}, findings), own.dictionary(), {});
    }
};

TEST_F(Crowds, AtOnePositionHideNoMarker) {
    Strings rows;
    Strings markers{"1:100:G>A", "1:100:A><DEL:END=400>"};
    for (std::size_t number = 0; number < 200; ++number) {
        rows.push_back(fmt::format("1 100 A A{} . . GT {} 0/0", bases_for(number), number == 150 ? "0/1" : "0/0"));
        markers.push_back("1:100:A>A" + bases_for(number));
    }
    rows.emplace_back("1 100 A G . . GT 1/1 0/1");
    rows.push_back("1 100 A" + times("C", 300) + " A . . GT 0/0 1/1");
    auto numbers = four({rows_of("a b", rows)}, markers);
    EXPECT_EQ(numbers[markers[0]], (Four{1, 0, 0, 4}));
    EXPECT_EQ(numbers[markers[1]], (Four{1, 1, 0, 4}));
    EXPECT_EQ(numbers[markers[151]], (Four{0, 0, 0, 4}));
    EXPECT_EQ(numbers[markers[152]], (Four{1, 0, 0, 4}));
}

TEST_F(Crowds, OfOverlappingDeletionsCountEachOnce) {
    Strings rows{"1 1 N <INV> . END=200000000 GT 0/1"};
    for (int number = 0; number < 500; ++number)
        rows.push_back(fmt::format("1 {} N <DEL> . END={} GT 0/1", 100 + number % 2, 9000 + number));
    auto cells = count_own(rows);
    EXPECT_EQ(cells.size(), 504);
    EXPECT_TRUE(std::ranges::all_of(cells, [](const auto& cell) { return cell.second == 1; }));
}

TEST_F(Crowds, BeyondALimitAreRefused) {
    const auto cause = [&](const Strings& rows) { return refusal([&] { count_own(rows); }); };
    using testing::HasSubstr;
    EXPECT_THAT(cause({"1 5 A C" + times(",C", 10'000) + " . . GT 0/1"}), HasSubstr("limit of 10000 ALT alleles"));
    EXPECT_THAT(cause({"1 5 " + times("A", 30'000) + " C" + times(",C", 9'000) + " . . GT 0/1"}),
                HasSubstr("REF times its ALT"));
    EXPECT_THAT(cause({"1 5 A C . . GT" + times(":X", 1'000) + " 0/1"}), HasSubstr("limit of 1000 fields"));
    EXPECT_THAT(cause({"1 5 A C . . GT 1" + times("/0", 1'000)}), HasSubstr("limit of 1000 alleles in a call"));
    EXPECT_THAT(cause({"1 5 A C . " + times("X;", 9'000'000) + " GT 0/1"}), HasSubstr("bytes in FILTER or INFO"));
    EXPECT_THAT(cause({"1 5 " + times("A", 1'000'001) + ' ' + times("C", 1'000'001) + " . . GT 0/1"}),
                HasSubstr("bases in a substitution"));
    Strings substitutions;
    for (std::size_t number = 0; number < 1100; ++number)
        substitutions.push_back("1 5 AAAAAAAAA C" + bases_for(number) + "C . . GT 0/1");
    EXPECT_THAT(cause(substitutions), HasSubstr("limit of 1000 overlapping substitutions"));
    const auto header = [&](const std::string& samples, const std::string& meta) {
        return refusal([&] { count(vcf(samples, {}, meta), {kAToG}); });
    };
    EXPECT_THAT(header("a", times("##x=1\n", 2'000'000)), HasSubstr("lines in a header"));
    EXPECT_THAT(header("a", "##x=" + times("y", 17'000'000) + '\n'), HasSubstr("bytes in a header's line"));
    EXPECT_THAT(header("a" + times(" a", 10'000'000), ""), HasSubstr("limit of 10000000 samples"));
}

TEST_F(Crowds, AnUnclearBaseStopsACountOnlyOnAMarkerThatItCouldHold) {
    const auto path = rows_of("a", {"1 99 CAGRT C . . GT 0/1"});
    EXPECT_EQ(refusal([&] { four({path}, {kAToG, "1:99:CA>C"}); }), "(accepted)");
    EXPECT_THAT(refusal([&] { four({path}, {"1:99:CAGNT>C"}); }), testing::HasSubstr("unreadable-allele"));
}

TEST_F(Crowds, RowsWithNoPlaceAreSkippedWithNoDictionary) {
    EXPECT_EQ(count_own({"0 0 A G . . GT 0/1", "1 0 A G . . GT 0/1", "0 7 A G . . GT 0/1", "1 100 A G . . GT 0/1"}),
              (Cells{{kAToG, 1}}));
    EXPECT_THAT(found(), testing::HasSubstr("3 rows skipped: on no position"));
}

}  // namespace
}  // namespace bioeth::genomics
