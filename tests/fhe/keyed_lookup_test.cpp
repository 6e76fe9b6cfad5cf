#include <gtest/gtest.h>
#include <tbb/task_arena.h>

#include "keyed_tables.hpp"

namespace bioeth::fhe {
namespace {

/// One row, whose slots have six digits. Selection ignores the top one's high bit.
constexpr KeyedShape kOneRow{kRowCells};
constexpr KeyedQuestion kKey{{0x6c9, 0x1b4, 0x7ff}, 0x2d'87e1};

TEST(KeyedLookup, FindsNothingWhereAnyOneDigitDiffers) {
    // Each hospital holds a key that is one digit from the question. Only the last holds the question itself.
    std::vector<Hospital> hospitals;
    const auto slot_digits = kOneRow.slot_digits();
    for (std::size_t digit = 0; digit < kOneRow.question_digits(); ++digit) {
        auto key = kKey;
        const auto part = std::min(digit / slot_digits, KeyedShape::kThirds);
        const bool is_slot = part < KeyedShape::kThirds;
        const auto change = is_slot && digit % slot_digits == slot_digits - 1 ? 1 : 1 + digit % 3;
        (is_slot ? key.slots[part] : key.further) ^= change << kDigitBits * (digit - part * slot_digits);
        hospitals.push_back(hospital_with(kOneRow, key, 1));
    }
    hospitals.push_back(hospital_with(kOneRow, kKey, 40));
    EXPECT_EQ(ask(kOneRow, kKey, hospitals, 8), 3 * 40);
}

TEST(KeyedLookup, FindsNothingInAnyThirdWhenASlotsIgnoredBitIsSet) {
    const std::vector<Hospital> hospitals{hospital_with(kOneRow, kKey, 1)};
    for (std::size_t third = 0; third < KeyedShape::kThirds; ++third) {
        auto question = kKey;
        question.slots[third] += kRowCells;
        EXPECT_EQ(ask(kOneRow, question, hospitals, 2), 0) << third;
    }
}

TEST(KeyedLookup, FindsNothingInAnyThirdWhenASlotIsPastTheTable) {
    constexpr KeyedShape kThreeRows{3 * kRowCells};
    constexpr KeyedQuestion kInEachRow{{5, 2 * kRowCells + 9, kRowCells + 77}, 0x3'0c5a};
    const std::vector<Hospital> hospitals{hospital_with(kThreeRows, kInEachRow, 1)};
    EXPECT_EQ(ask(kThreeRows, kInEachRow, hospitals, 2), 3);
    for (std::size_t third = 0; third < KeyedShape::kThirds; ++third) {
        auto question = kInEachRow;
        question.slots[third] |= 3 * kRowCells;
        EXPECT_EQ(ask(kThreeRows, question, hospitals, 2), 0) << third;
    }
}

TEST(KeyedLookup, GivesTheSameAnswerAtEveryAskingForCellsOnTheWindowsBoundaries) {
    // A difference of 8 in one window puts the next exactly between two values, and noise decides its test.
    std::vector<Hospital> hospitals;
    for (unsigned window = 0; window < KeyedLookup::kWindowsPerPlane; ++window) {
        const Word half = Word{8} << kBitsPerPass * window;
        hospitals.push_back(hospital_with(kOneRow, kKey, 1, {{{half, 0}, {0, -half}, {-half, half}}}));
    }
    // Four tests give -1 and the rest 0, so their sum meets the negated entry of a full one.
    constexpr std::array<Word, 2> kMinusFour{0x333838, 0x333838};
    hospitals.push_back(hospital_with(kOneRow, kKey, 1, {kMinusFour, kMinusFour, kMinusFour}));
    // Counts whose runs of ones and zeros lie nearest a carry, under the most noise that a proof admits.
    hospitals.push_back(hospital_with(kOneRow, kKey, 0xffffff, {}, bit(25)));
    hospitals.push_back(hospital_with(kOneRow, kKey, 0x000080, {}, -bit(25)));
    for (int asking = 0; asking < 3; ++asking) EXPECT_EQ(ask(kOneRow, kKey, hospitals, 10), 3 * 0x7f) << asking;
}

TEST(KeyedLookup, AddsManyHospitalsWithEqualRowsModuloTheCountsWidth) {
    const auto hospital = hospital_with(kOneRow, kKey, 0x6'9fff);
    EXPECT_EQ(ask(kOneRow, kKey, std::vector(5, hospital), 24), 5 * 3 * 0x6'9fff);
    EXPECT_EQ(ask(kOneRow, kKey, std::vector(9, hospital), 5), 9 * 3 * 0x6'9fff % 32);
}

TEST(KeyedLookup, AddsEachOfThreeNumbersApartOverSeveralGroups) {
    constexpr KeyedShape kShape{kRowCells, 3};
    const auto hospital_of = [&](const KeyedQuestion& key, const std::array<Word, 3>& numbers) {
        const auto plain = hospital_with(kOneRow, key, 0);
        Hospital planes;
        for (std::size_t third = 0; third < KeyedShape::kThirds; ++third) {
            std::copy_n(&plain[third * kOneRow.planes_per_third()], KeyedShape::kTagPlanes, std::back_inserter(planes));
            for (const auto number : numbers) planes.push_back(plane_with(kShape, key.slots[third], number));
        }
        return planes;
    };
    auto other = kKey;
    other.further ^= 1;
    // The first number overflows its seven bits, and must carry nothing into the second.
    std::vector hospitals(5, hospital_of(kKey, {9, 2, 5}));
    hospitals.push_back(hospital_of(other, {1, 1, 1}));
    EXPECT_EQ(ask(kShape, kKey, hospitals, 7), 15 * 9 % 128 | 15 * 2 << 8 | 15 * 5 << 16);
}

TEST(KeyedLookup, TakesAQuestionsDigitsModuloFourWhateverTheyCarried) {
    const auto& keys = Keys::shared();
    // The fewest slots whose question has 34 digits, the most there are. They have a sharing digit in each third.
    constexpr KeyedShape kShape{bit(20) + kRowCells};
    static_assert(kShape.question_digits() == 34);
    constexpr KeyedQuestion kFar{{0x10'06c9, 0x9'e1b4, 0x2'7b1e}, 2};
    const auto hospital = hospital_with(kShape, kFar, 7);
    for (const Wide flip : {Wide{0}, Wide{1} << 66}) {
        const auto question = keys.input_with_carries(kFar.number(kShape) ^ flip, kShape.question_digits());
        KeyedLookup lookup{keys.server, kShape, 6, KeyedLookup::selectors_for(keys.for_selectors(), kShape, question)};
        lookup.add(hospital);
        EXPECT_EQ(keys.decrypt(std::move(lookup).total()), flip == 0 ? 3 * 7 : 0);
    }
}

TEST(KeyedLookup, SumsAnyNumberOfGroupsModuloTheCountsWidth) {
    const auto& keys = Keys::shared();
    for (const auto& [count, bits] : {std::pair{0U, 4U}, {1U, 3U}, {2U, 1U}, {4U, 14U}, {7U, 13U}, {64U, 5U}}) {
        std::vector<Integer> groups;
        Word expected = 0;
        for (Word group = 0; group < count; ++group) {
            // The first four fill every column.
            const auto value = group < 4 ? bit(bits) - 1 : 0x2d87 * group % bit(bits);
            groups.push_back(keys.integer(value, bits));
            expected += value;
        }
        EXPECT_EQ(keys.decrypt(KeyedLookup::sum(keys.server, groups, bits)), expected % bit(bits)) << count;
    }
    // A lookup with no hospital has a total with no digits.
    const std::vector groups{Integer{}, keys.integer(9, 4), keys.integer(3, 4)};
    const auto sum = [&] { return KeyedLookup::sum(keys.server, groups, 4); };
    EXPECT_EQ(keys.decrypt(sum()), 12);
    EXPECT_TRUE(tbb::task_arena{1}.execute(sum) == sum());
}

TEST(KeyedLookup, GivesTheSameBytesOnOneCore) {
    const auto& keys = Keys::shared();
    const auto question = keys.encrypt(std::vector<Word>(64, 1), kBlockScaleLog).expand(0, 64);
    const auto hospital = hospital_with(kOneRow, kKey, 1);
    const auto total = [&] {
        KeyedLookup lookup{keys.server, kOneRow, 4,
                           KeyedLookup::selectors_for(keys.for_selectors(), kOneRow, question)};
        lookup.add(hospital);
        return std::move(lookup).total();
    };
    EXPECT_TRUE(tbb::task_arena{1}.execute(total) == total());
}

}  // namespace
}  // namespace bioeth::fhe
