#include "fhe/lookup/genotype_lookup.hpp"

#include <gtest/gtest.h>

#include "keys.hpp"

namespace bioeth::fhe {
namespace {

using Four = std::array<Word, 4>;
constexpr unsigned kBits = 7;

/// The groups that are not named hold what must never come out.
PackedTable table_with(const std::map<std::size_t, Four>& groups, std::size_t rows = 3) {
    PackedTable table{rows, {.cell_bits = kBits, .count_bits = kBits}};
    for (std::size_t row = 0; row < table.rows(); ++row) {
        std::array<Word, kRowCells> cells{};
        for (std::size_t i = 0; i < kRowCells; ++i) {
            const auto found = groups.find((row * kRowCells + i) / 4);
            cells[i] = found == groups.end() ? 99 : found->second[i % 4];
        }
        table.set_row(row, Keys::shared().encrypt(in_list_order(cells), 64 - kBits).as_glwe());
    }
    return table;
}

Four ask(const PackedTable& table, Word index, std::uint32_t floor) {
    const auto& keys = Keys::shared();
    const auto all = keys.decrypt(look_up_genotypes(keys.server, table, keys.selectors(table, index, 4), floor));
    return {all & 255, all >> 8 & 255, all >> 16 & 255, all >> 24};
}

TEST(GenotypeLookup, GivesFourNumbersAtTheEdgesOfRows) {
    const std::map<std::size_t, Four> groups{
        {0, {1, 2, 3, 4}}, {511, {127, 0, 64, 5}}, {512, {9, 8, 7, 126}}, {1535, {0, 0, 0, 33}}};
    const auto table = table_with(groups);
    for (const auto& [index, numbers] : groups) EXPECT_EQ(ask(table, index, 0), numbers) << index;
    EXPECT_EQ(ask(table, 1536, 0), Four{}) << "past the table";
}

TEST(GenotypeLookup, TakesAQuestionsDigitsModuloFourWhateverTheyCarried) {
    const auto& keys = Keys::shared();
    // The larger has a sharing digit.
    for (const auto& [rows, group] : {std::pair<std::size_t, std::size_t>{3, 0x51b}, {64, 0x6de4}}) {
        const auto table = table_with({{group, {9, 8, 7, 126}}}, rows);
        const auto index = index_selectors(keys.for_selectors(), keys.input_with_carries(group, 16), rows, 4);
        EXPECT_EQ(keys.decrypt(look_up_genotypes(keys.server, table, index, 0)), 0x7e'07'08'09) << rows;
    }
}

TEST(GenotypeLookup, GivesFourNumbersInATableWhosePassesShareTheirDigits) {
    // Rows 0, 3, 20 and 63 take each value of the sharing digit.
    const std::map<std::size_t, Four> groups{
        {7, {1, 2, 3, 4}}, {3 * 512, {127, 0, 64, 5}}, {20 * 512 + 77, {9, 8, 7, 126}}, {64 * 512 - 1, {0, 0, 0, 33}}};
    const auto table = table_with(groups, 64);
    for (const auto& [index, numbers] : groups) EXPECT_EQ(ask(table, index, 0), numbers) << index;
}

TEST(GenotypeLookup, KeepsABitMoreOfCalledAllelesThanOfPeople) {
    const auto& keys = Keys::shared();
    const auto table = table_with({{0, {15, 5, 5, 30}}});
    const auto all = look_up_genotypes(keys.server, table, keys.selectors(table, 0, 4), 5, {.bits = 5}, 4);
    EXPECT_EQ(keys.decrypt(all), 0x1e'05'05'0f);
    EXPECT_EQ(all.at(2), Block{}) << "a digit that takes no squashing";
}

TEST(GenotypeLookup, FloorsEachCountAndHidesAllFourWithTheCarriers) {
    const auto table = table_with({{0, {10, 5, 4, 20}}, {1, {10, 4, 5, 3}}, {2, {4, 60, 60, 100}}});
    EXPECT_EQ(ask(table, 0, 5), (Four{10, 5, 0, 20}));
    EXPECT_EQ(ask(table, 1, 5), (Four{10, 0, 5, 3}));
    EXPECT_EQ(ask(table, 2, 5), Four{});
    EXPECT_EQ(ask(table, 1, 256), Four{}) << "a floor beyond the numbers' width";
}

TEST(GenotypeLookup, HidesAPartThatWouldLeaveFewerThanTheFloor) {
    // Each is stored, and then as released under a floor of 10.
    const std::vector<std::pair<Four, Four>> cases{
        {{11, 0, 10, 50}, {11, 0, 0, 50}},   {{18, 18, 0, 50}, {18, 0, 0, 50}},   {{19, 10, 0, 50}, {19, 19, 0, 50}},
        {{40, 0, 40, 50}, {40, 0, 40, 50}},  {{40, 3, 31, 50}, {40, 0, 40, 50}},  {{40, 10, 21, 99}, {40, 10, 30, 99}},
        {{28, 10, 17, 99}, {28, 10, 0, 99}}, {{40, 10, 20, 99}, {40, 10, 20, 99}}};
    std::map<std::size_t, Four> groups;
    for (const auto& [stored, released] : cases) groups.emplace(groups.size(), stored);
    const auto table = table_with(groups);
    for (std::size_t i = 0; i < cases.size(); ++i) EXPECT_EQ(ask(table, i, 10), cases[i].second) << i;
}

TEST(GenotypeLookup, HasNoIndexThatHoldsTheFloorAgainstCalledAlleles) {
    // Read from a group's last number on, 100 called alleles would clear the floor and release the next group's 3.
    std::map<std::size_t, Four> rare;
    for (std::size_t group = 0; group < 3 * kRowCells / 4; ++group) rare[group] = {3, 1, 1, 100};
    const auto table = table_with(rare);
    for (const Word index : {Word{1}, Word{2}, Word{3}, Word{7}, bit(11) + 3, bit(30) + bit(31) + 3, bit(32) - 1})
        EXPECT_EQ(ask(table, index, 5), Four{}) << index;
}

}  // namespace
}  // namespace bioeth::fhe
