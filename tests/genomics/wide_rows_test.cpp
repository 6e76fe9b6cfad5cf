// Rows of many samples are searched in blocks, for the few calls that are not 0/0.

#include "four_numbers.hpp"

namespace bioeth::genomics {
namespace {

class WideRows : public FourNumbersTest {
protected:
    /// Two whole blocks, and part of a third.
    static constexpr std::size_t kPeople = 131;

    /// The numbers of a row in which everybody else has 0|0, which must be the same as VCF and as BCF.
    Four four_with(const std::map<std::size_t, std::string>& calls) {
        Strings names;
        std::string row = "1 100 A G . . GT";
        for (std::size_t column = 0; column < kPeople; ++column) {
            names.push_back(fmt::format("s{}", column));
            row += ' ' + (calls.contains(column) ? calls.at(column) : "0|0");
        }
        const auto path = rows_of(join(names, " "), {row},
                                  "##contig=<ID=1>\n##FORMAT=<ID=GT,Number=1,Type=String,Description=\"g\">\n");
        const auto numbers = four({path}, {kAToG})[kAToG];
        write_bcf(path + ".bcf", path);
        EXPECT_EQ(four({path + ".bcf"}, {kAToG})[kAToG], numbers);
        return numbers;
    }
};

TEST_F(WideRows, ACallCountsInEveryColumn) {
    for (std::size_t column = 0; column < kPeople; ++column) {
        EXPECT_EQ(four_with({{column, "1|1"}}), (Four{1, 1, 0, 2 * kPeople})) << column;
        EXPECT_EQ(four_with({{column, "0/."}}), (Four{0, 0, 0, 2 * kPeople - 1})) << column;
        EXPECT_EQ(four_with({{column, "./1"}, {(column + 1) % kPeople, "1/."}}), (Four{2, 0, 0, 2 * kPeople - 2}))
            << column;
    }
}

TEST_F(WideRows, AShortCallAndALongOneAreNotTakenForTwoPairs) {
    EXPECT_EQ(four_with({{3, "0/1"}, {63, "1"}, {64, "0/0/1"}, {100, "1/1"}}), (Four{4, 1, 1, 2 * kPeople - 1}));
    EXPECT_EQ(four_with({{10, "0/0/1"}, {129, "0"}}), (Four{1, 0, 0, 2 * kPeople - 1}));
}

TEST_F(WideRows, ABadCallIsRefusedByItsColumn) {
    for (const std::string call : {"0/2", "0-1", "0/x"})
        EXPECT_THAT(refusal([&] { four_with({{70, call}}); }), testing::HasSubstr("GT in column 80")) << call;
}

}  // namespace
}  // namespace bioeth::genomics
