#include "tiers/keyed/cuckoo_table.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "support/support.hpp"

namespace bioeth::tiers {
namespace {

using fhe::KeyedShape;
using fhe::Word;

KeyHasher keys_for(const KeyedShape& shape) {
    return {protocol::dataset_id("exomes"), "GRCh38", shape};
}

/// What the encrypted lookup does, in the clear.
Word look_up(const CuckooTable& table, const KeyedShape& shape, const KeyedQuestion& question) {
    Word total = 0;
    for (std::size_t third = 0; third < KeyedShape::kThirds; ++third) {
        std::vector<Word> cells(shape.planes_per_third());
        for (std::size_t plane = 0; plane < cells.size(); ++plane)
            table.fill((third * cells.size() + plane) * shape.slots + question.slots[third], {&cells[plane], 1});
        if (cells[0] + (cells[1] << KeyedShape::kCellBits) == question.tag(shape, third)) total += cells[2];
    }
    return total;
}

TEST(CuckooTable, HoldsEveryEntryOnceWhenFullAndNoOther) {
    // The most that 47 rows are chosen for.
    constexpr std::uint32_t kEntries = 250'673;
    constexpr auto kShape = KeyedShape::for_entries(kEntries);
    static_assert(KeyedShape::for_entries(kEntries + 1).slots > kShape.slots);
    auto keys = keys_for(kShape);
    const auto question = [&](std::uint32_t i) { return keys.question_for(fmt::format("1:{}:A>G", i / 6 + 1), i % 6); };
    std::vector<CuckooTable::Entry> entries;
    for (std::uint32_t i = 0; i < kEntries; ++i) entries.push_back({question(i), {i + 1}});
    const CuckooTable table{kShape, entries};
    for (std::uint32_t i = 0; i < kEntries + 10'000; ++i)
        ASSERT_EQ(look_up(table, kShape, question(i)), i < kEntries ? i + 1 : 0) << i;
}

TEST(CuckooTable, JoinsEqualQuestionsAndRefusesWhatCannotFit) {
    constexpr auto kShape = KeyedShape::for_entries(1);
    std::vector<CuckooTable::Entry> entries{
        {{{1, 2, 3}, 0}, {5}}, {{{1, 2, 3}, 1}, {1}}, {{{1, 2, 3}, 2}, {1}}, {{{1, 2, 3}, 0}, {7}}};
    EXPECT_EQ(look_up({kShape, entries}, kShape, entries[0].question), 12);
    entries.back().question.further = 3;
    EXPECT_THAT(test::error_of([&] { CuckooTable{kShape, entries}; }).what(), testing::HasSubstr("find a slot"));
}

TEST(KeyedShape, MakesAChanceMatchRarerThanTwoToTheMinusForty) {
    for (std::uint64_t entries = 1000; entries <= KeyedShape::kMostEntries; entries += 1000) {
        const auto shape = KeyedShape::for_entries(entries);
        const auto further_digits = static_cast<double>(shape.question_digits() - 3 * shape.slot_digits());
        ASSERT_LT(std::log2(entries) - 3 * std::log2(shape.slots) - 2 * further_digits, -40) << entries;
    }
}

// Stored tables depend on this. The values are from Python's hashlib, by the definition in docs/keyed-lookup.md.
TEST(KeyHasher, GivesTheDocumentedQuestion) {
    const protocol::DatasetId dataset = protocol::DatasetId::from(Bytes(32, 7));
    KeyHasher keys{dataset, "GRCh38", KeyedShape::for_entries(1'000'000)};
    EXPECT_EQ(keys.question_for("7:117559590:ATCT>A", 2), (KeyedQuestion{{16978, 35369, 340020}, 24}));
}

}  // namespace
}  // namespace bioeth::tiers
