#include <gtest/gtest.h>

#include <cmath>

#include "batch_cheats/cheats.hpp"
#include "fhe/batch/prover.hpp"
#include "keys.hpp"
#include "noise_model.hpp"

namespace bioeth::fhe {
namespace {

using Head = Ciphertext<kRowWords, struct UploadSecret>;
using Cells = std::array<Word, kUploadRowCells>;

void set_rows(PackedTable& table, std::size_t upload_row, const Head& sum) {
    auto [first, second] = Keys::shared().switching_key.convert(std::span{sum.words}.first<kRowWords>());
    table.set_row(2 * upload_row, std::move(first));
    table.set_row(2 * upload_row + 1, std::move(second));
}

TEST(BatchLookup, SumsTheHospitalsAtTheEdgesOfRows) {
    constexpr unsigned kCellBits = 15;
    std::array<Head, 2> sums;
    for (const Word weight : {1, 2}) {
        BatchProver prover{Keys::shared().upload_key, kCellBits, sums.size()};
        for (std::size_t row = 0; row < sums.size(); ++row) {
            Cells cells;
            for (std::size_t i = 0; i < cells.size(); ++i) cells[i] = weight * (row * kUploadRowCells + i + 1);
            std::array<std::uint8_t, kRowHeadBytes> head;
            std::array<std::uint8_t, kRowTailBytes> tail;
            prover.encrypt(row, cells, head, tail);
            sums[row] += {words_of_bytes(head, kRowWords)};
        }
    }
    PackedTable table{2 * sums.size(), {.cell_bits = kCellBits, .count_bits = kCellBits}};
    for (std::size_t row = 0; row < sums.size(); ++row) set_rows(table, row, sums[row]);
    for (const Word index : {0, 2047, 2048, 4095, 4096, 8191}) {
        EXPECT_EQ(Keys::shared().look_up(table, index), 3 * (index + 1));
    }
}

TEST(BatchLookup, SurvivesTheWorstNoiseFromAFullRoster) {
    const auto& keys = Keys::shared();
    for (const unsigned cell_bits : {kMostCellBits, 25U}) {
        // Upward noise pushes a run of ones toward a carry, and downward noise a run of zeros toward a borrow.
        for (const int sign : {1, -1}) {
            const std::array<std::size_t, 2> edges{sign > 0 ? 0U : 2047U, sign > 0 ? 4095U : 2048U};
            Cells cells{};
            cells[edges[0]] = sign > 0 ? bit(cell_bits) - 1 : 0;
            cells[edges[1]] = sign > 0 ? bit(cell_bits - 1) - 1 : bit(cell_bits - 1);
            Head sum;
            for (Word hospital = 0; hospital < bit(kNoiseRoomBits - cell_bits); ++hospital) {
                sum += {cheats::noisiest_head(keys.upload_key, cell_bits, hospital == 0 ? cells : Cells{}, sign)};
            }
            PackedTable table{2, {.cell_bits = cell_bits, .count_bits = cell_bits}};
            set_rows(table, 0, sum);
            for (const auto index : edges) EXPECT_EQ(keys.look_up(table, index), cells[index]) << cell_bits << " bits";
        }
    }
}

/// log2 of the switch's noise, as a root mean square over some of the cells, on a noiseless row with this mask.
double switch_noise_log(const std::function<Word(Word random)>& mask_word) {
    const auto& keys = Keys::shared();
    const auto secret = keys.secret(kUploadSecret);
    std::array<std::int64_t, kUploadRowCells> s{};
    std::ranges::copy(secret, s.begin());
    const auto& key = keys.switching_key;

    auto head = words_of_bytes(random_bytes(kRowHeadBytes), kRowWords);
    WidePolynomial wide;
    for (std::size_t i = 0; i < kUploadRowCells; ++i) wide[i] = head[i] = mask_word(head[i]);
    ProductSum<2> body;
    body.add(Factor<2>{wide}, Spectrum<2>{s});
    body.finish(wide);
    std::ranges::copy(wide, &head[kUploadRowCells]);

    constexpr std::size_t kStep = 4;
    double squares = 0;
    for (const auto& row : key.convert(std::span{head}.first<kRowWords>())) {
        for (std::size_t cell = 0; cell < kRowCells; cell += kStep) {
            const auto phase = Keys::phase(constant_input(rotated(row, cell)).words, keys.input_bits);
            squares += std::pow(static_cast<std::int64_t>(phase), 2);
        }
    }
    return std::log2(squares * kStep / kUploadRowCells) / 2;
}

TEST(SwitchNoise, IsAsDerivedForARandomMask) {
    const double measured = switch_noise_log([](Word random) { return random; });
    const double derived = std::log2(noise::random_switch_variance()) / 2;
    fmt::print("the switch's noise on a random mask: measured 2^{:.2f}, derived 2^{:.2f}\n", measured, derived);
    EXPECT_NEAR(measured, derived, 0.3);
}

TEST(SwitchNoise, StaysWithinItsBoundForSteeredMasks) {
    // Eleven digits of -8 or of 7, and then the largest rounding error of the same sign.
    constexpr Word kLowest = -Word{0x88888888888'80000};
    constexpr Word kHighest = 0x77777777777'7ffff;
    const double bound = std::log2(noise::steered_switch_variance()) / 2;
    const double measured = switch_noise_log([](Word random) { return random % 2 == 0 ? kLowest : kHighest; });
    fmt::print("the switch's noise on the largest digits: measured 2^{:.2f}, bound 2^{:.2f}\n", measured, bound);
    EXPECT_NEAR(measured, bound - 0.1, 0.3);
    // Under a constant mask all cells have much the same noise, so this is like one sample: eight deviations.
    EXPECT_LT(switch_noise_log([](Word) { return kLowest; }), bound + 3);
}

}  // namespace
}  // namespace bioeth::fhe
