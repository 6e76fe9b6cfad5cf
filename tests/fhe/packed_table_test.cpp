#include <gtest/gtest.h>
#include <tbb/task_arena.h>

#include <cmath>

#include "fhe/bootstrap/squash.hpp"
#include "fhe/inputs/selector.hpp"
#include "keys.hpp"
#include "noise_model.hpp"

namespace bioeth::fhe {
namespace {

using CellValue = std::function<Word(std::size_t)>;

void add_hospital(PackedTable& table, unsigned cell_bits, const CellValue& value, Word extra_noise = 0) {
    for (std::size_t row = 0; row < table.rows(); ++row) {
        std::array<Word, kRowCells> cells{};
        for (std::size_t i = 0; i < kRowCells; ++i) cells[i] = value(row * kRowCells + i);
        auto list = Keys::shared().encrypt(in_list_order(cells), 64 - cell_bits);
        for (auto& body : std::span{list.words}.last(kRowCells)) body += extra_noise;
        table.add(row, list);
    }
}

Word look_up(const PackedTable& table, Word index) {
    return Keys::shared().look_up(table, index);
}

Word scattered(std::size_t cell) {
    return cell * 0x9e3779b97f4a7c15 >> 42;
}

TEST(PackedTable, SumsTheHospitalsAtAnyIndex) {
    PackedTable table{3, {.cell_bits = 24, .count_bits = 23}};
    add_hospital(table, 24, scattered);
    add_hospital(table, 24, [](std::size_t cell) { return cell + 1; });
    for (const Word index : {0, 2047, 2048, 3333, 6143}) {
        EXPECT_EQ(look_up(table, index), scattered(index) + index + 1) << index;
    }
    EXPECT_EQ(look_up(table, 6144), 0) << "a cell past the last row";
    EXPECT_EQ(look_up(table, bit(31) + 5), scattered(5) + 6) << "high bits are ignored";
}

TEST(PackedTable, FollowsEveryValueOfEveryDigitAndIgnoresTheBitsAbove) {
    const auto& keys = Keys::shared();
    constexpr unsigned kCellBits = 4;
    // Tables of 11 to 16 index bits, whole and cut short. Each quarter of a cell's number gets a table of its own.
    std::vector<std::pair<PackedTable, unsigned>> tables;
    for (const std::size_t rows : {1, 2, 3, 8, 9, 30}) {
        for (unsigned shift = 0; shift < 16; shift += kCellBits) {
            tables.emplace_back(PackedTable{rows, {.cell_bits = kCellBits, .count_bits = kCellBits}}, shift);
            add_hospital(tables.back().first, kCellBits, [shift](std::size_t cell) { return cell >> shift & 15; });
        }
    }
    for (const Word index : {0x0000, 0x5555, 0xaaaa, 0xffff, 0x1b1b, 0xe4e4, 0x4e4e}) {
        const auto selectors = make_selectors(keys.for_selectors(), keys.input(index, 32), 16);
        for (const auto& [table, shift] : tables) {
            const auto cell = index % bit(table.index_bits());
            const auto chosen =
                keys.selected(table, std::span{selectors}.first(digits_for(table.index_bits())), kCellBits);
            EXPECT_EQ((chosen + bit(59)) >> 60, cell < table.rows() * kRowCells ? cell >> shift & 15 : 0)
                << "index " << index << " in " << table.rows() << " rows";
        }
    }
}

TEST(PackedTable, ReadsNoMoreBitsThanItIsAskedFor) {
    const auto& keys = Keys::shared();
    PackedTable table{1, {.cell_bits = 24, .count_bits = 20}};
    add_hospital(table, 24, [](std::size_t) { return 0xab6db7; });
    const auto selectors = keys.selectors(table, 5);
    for (const unsigned bits : {1, 4, 7, 12, 20, 64}) {
        const auto read = table.look_up(keys.server, selectors, {.offset = 3, .bits = bits});
        EXPECT_EQ(read.size(), digits_for(std::min(bits, 20U)));
        EXPECT_EQ(keys.decrypt(read), 0xab6dba % bit(std::min(bits, 20U))) << bits;
    }
}

TEST(PackedTable, ReadsCountsAndSharesOfOddAndEvenWidthsAndNothingAbove) {
    const std::array<Word, 2> cells{0xffffff, 0xffe4b6};
    for (const auto [count_bits, share_bits] : {std::array{5U, 0U}, {4U, 1U}, {4U, 4U}, {5U, 2U}, {3U, 1U}}) {
        PackedTable table{1, {.cell_bits = 24, .count_bits = count_bits, .share_bits = share_bits}};
        add_hospital(table, 24, [&](std::size_t cell) { return cells[cell % 2]; });
        for (Word index = 0; index < cells.size(); ++index) {
            const auto share = (cells[index] >> count_bits) % bit(share_bits);
            EXPECT_EQ(look_up(table, index), (cells[index] + share) % bit(count_bits))
                << count_bits << " bits of count and " << share_bits << " of share";
        }
    }
}

TEST(PackedTable, ReadsCellsThatTheirCountAndShareFill) {
    const std::array<Word, 4> cells{0b00011, 0b11100, 0b10110, 0b01001};
    for (const auto [count_bits, share_bits] : {std::array{1U, 0U}, {2U, 0U}, {1U, 1U}, {3U, 0U}, {3U, 2U}}) {
        const unsigned cell_bits = count_bits + share_bits;
        PackedTable table{1, {.cell_bits = cell_bits, .count_bits = count_bits, .share_bits = share_bits}};
        add_hospital(table, cell_bits, [&](std::size_t cell) { return cells[cell % 4]; });
        for (Word index = 0; index < std::min(cells.size(), bit(cell_bits)); ++index) {
            const auto share = (cells[index] >> count_bits) % bit(share_bits);
            EXPECT_EQ(look_up(table, index), (cells[index] + share) % bit(count_bits))
                << count_bits << " bits of count and " << share_bits << " of share";
        }
    }
}

TEST(PackedTable, ReachesTheLastCellOfTheLargestTable) {
    constexpr std::size_t kRows = rows_for(bit(26));
    PackedTable table{kRows, {.cell_bits = 4, .count_bits = 4}};
    std::array<Word, kRowCells> cells{};
    cells.back() = 11;
    table.set_row(kRows - 1, Keys::shared().encrypt(in_list_order(cells), 60).as_glwe());
    EXPECT_EQ(look_up(table, bit(26) - 1), 11);
}

TEST(PackedTable, SurvivesTheWorstNoiseThatRowProofsAdmit) {
    // 2^9 hospitals, each with noise of 2^28 and all of one sign. Runs of ones and zeros lie nearest the margins.
    const std::array<Word, 3> values{0, 0xffffff, 0x820820};
    for (const Word noise : {bit(37), -bit(37)}) {
        PackedTable table{1, {.cell_bits = 24, .count_bits = 24}};
        add_hospital(
            table, 24, [&](std::size_t cell) { return values[cell % 3]; }, noise);
        for (Word index = 0; index < values.size(); ++index) EXPECT_EQ(look_up(table, index), values[index]);
    }
}

TEST(PackedTable, AddsTheShareModuloTheCountsWidth) {
    // Five bits of count under three of share. The second hospital's -1 carries into the share.
    PackedTable table{1, {.cell_bits = 26, .count_bits = 5, .share_bits = 3}};
    add_hospital(table, 26, [](std::size_t cell) { return cell % 4 + (6 << 5); });
    add_hospital(table, 26, [](std::size_t cell) { return (cell < 4 ? 0 : 31) + (7 << 5); });
    EXPECT_EQ(look_up(table, 2), 2 + 5);
    EXPECT_EQ(look_up(table, 4), (31 + 5) % 32);
    EXPECT_EQ(look_up(table, 5), 0 + 6);
}

TEST(PackedTable, GivesTheSameBytesOnOneCore) {
    const auto& keys = Keys::shared();
    PackedTable table{70, {.cell_bits = 24, .count_bits = 4, .share_bits = 2}};
    add_hospital(table, 24, scattered);
    const auto index = keys.input(30000, 32);
    const auto answer = [&] {
        return table.look_up(keys.server, index_selectors(keys.for_selectors(), index, table.rows()));
    };
    EXPECT_TRUE(tbb::task_arena{1}.execute(answer) == answer());
}

TEST(PackedTable, GivesAQuestionTheSameBytesInAnyList) {
    const auto& keys = Keys::shared();
    // With a sharing digit and a share, and then with a lone top bit.
    for (auto table : {PackedTable{64, {24, 5, 2}}, PackedTable{5, {7, 7}}}) {
        const auto [cell_bits, count_bits, share_bits] = table.format();
        add_hospital(table, cell_bits, scattered);
        std::vector<std::vector<InputLwe>> indices;
        std::vector<Word> expected;
        for (Word index = 3; indices.size() < 8; index += 1237) {
            indices.push_back(keys.input(index, 32));
            const auto share = (scattered(index) >> count_bits) % bit(share_bits);
            expected.push_back((scattered(index) + share) % bit(count_bits));
        }
        const auto answers = [&](std::size_t first, std::size_t count) {
            const auto selectors =
                index_selectors_of_each(keys.for_selectors(), std::span{indices}.subspan(first, count), table.rows());
            const auto counts = table.look_up_each(keys.server, selectors);
            for (std::size_t i = 0; i < count; ++i) EXPECT_EQ(keys.decrypt(counts.at(i)), expected[first + i]);
            std::vector<Bytes> all;
            for (const auto& squashed : Squashed::of_each(keys.server, counts))
                all.push_back(to_bytes(squashed.bytes()));
            return all;
        };
        const auto all = answers(0, 8);
        EXPECT_TRUE(answers(7, 1).at(0) == all[7]);
        EXPECT_TRUE(tbb::task_arena{1}.execute([&] { return answers(2, 3); }) == std::vector(&all[2], &all[5]));
        EXPECT_TRUE(answers(0, 0).empty());
    }
}

TEST(PackedTable, TakesAQuestionsDigitsModuloFourWhateverTheyCarried) {
    const auto& keys = Keys::shared();
    constexpr unsigned kCellBits = 18;
    // The larger has a sharing digit. Each cell holds its own number.
    for (const std::size_t rows : {8, 64}) {
        PackedTable table{rows, {.cell_bits = kCellBits, .count_bits = kCellBits}};
        add_hospital(table, kCellBits, std::identity{});
        for (const Word index : {0x00000, 0x15555, 0x2aaaa, 0x3ffff, 0x1b1b1, 0x2c6c6}) {
            const auto selectors = index_selectors(keys.for_selectors(), keys.input_with_carries(index, 16), rows);
            EXPECT_EQ(keys.decrypt(table.look_up(keys.server, selectors)), index % (rows * kRowCells)) << index;
        }
    }
}

/// Over 96 lookups of `scattered` cells, by six indices that count down from the last.
void expect_derived_noise(const std::string& name, const std::vector<PackedTable>& tables, double most_slack) {
    const auto& keys = Keys::shared();
    constexpr int kQueries = 6;
    const auto& first = tables.front();
    const auto cell_bits = first.format().cell_bits;
    double squares = 0;
    for (Word query = 0; query < kQueries; ++query) {
        const Word index = first.rows() * kRowCells - 1 - 613 * query;
        const auto selectors = keys.selectors(first, index);
        for (const auto& table : tables) {
            const auto error = keys.selected(table, selectors, cell_bits) - (scattered(index) << (64 - cell_bits));
            squares += std::pow(static_cast<std::int64_t>(error), 2);
        }
    }
    const double measured = std::log2(squares / static_cast<double>(kQueries * tables.size())) / 2;
    const double derived = noise::selection(first.index_bits()).deviation_log2();
    fmt::print("noise {}: measured 2^{:.2f}, derived bound 2^{:.2f}\n", name, measured, derived);
    EXPECT_LT(measured, derived);
    EXPECT_GT(measured, derived - most_slack) << "the derivation no longer describes the lookup";
}

std::vector<PackedTable> scattered_tables(std::size_t rows) {
    std::vector<PackedTable> tables(16, PackedTable{rows, {.cell_bits = 24, .count_bits = 24}});
    for (auto& table : tables) add_hospital(table, 24, scattered);
    return tables;
}

TEST(LookupNoise, IsNoMoreThanDerived) {
    expect_derived_noise("after 12 selections", scattered_tables(2), 3);
    expect_derived_noise("after 17 selections, with a sharing digit", scattered_tables(64), 2);
}

TEST(LookupNoise, IsNoMoreForRowsWhoseRoundingErrorsAllHaveOneSign) {
    const auto& keys = Keys::shared();
    PackedTable table{64, {.cell_bits = 24, .count_bits = 24}};
    // Only the key's holder could make this encryption of zero. Rounded as it is, it would be off by nearly 2^57.
    Glwe steered;
    std::fill_n(steered.words.begin(), kRingSize, bit(47) - 1);
    for (std::size_t cell = 0; cell < kRowCells; ++cell)
        body_of(steered)[cell] -= Keys::phase(constant_input(rotated(steered, cell)).words, keys.input_bits);
    table.set_row(2, steered);
    const auto error = static_cast<std::int64_t>(keys.selected(table, keys.selectors(table, 2 * kRowCells), 24));
    EXPECT_LT(std::log2(std::abs(error)), noise::selection(table.index_bits()).deviation_log2() + 2.5);
}

TEST(LookupNoise, FailsLessOftenThanTheLibrary) {
    const double batches = noise::lookup_failure_log2(/*index_bits=*/26, kMostCellBits, noise::batch_proofs());
    const double rows = noise::lookup_failure_log2(/*index_bits=*/24, /*cell_bits=*/26, noise::kRowProofs);
    fmt::print("failure probability of the largest lookup: 2^{:.0f}, and with row proofs 2^{:.0f}\n", batches, rows);
    EXPECT_LT(batches, -128);
    EXPECT_LT(rows, -128);
}

}  // namespace
}  // namespace bioeth::fhe
