#include <gtest/gtest.h>

#include <cmath>

#include "keys.hpp"
#include "tiers/packed/cells.hpp"

namespace bioeth::fhe {
namespace {

constexpr CellFormat kFormat{.cell_bits = 24, .count_bits = 12, .share_bits = 4};
constexpr std::size_t kBound = 16;
/// With 15 degrees of freedom, a uniform draw exceeds this once in a billion.
constexpr double kChiSquareLimit = 74;

/// Encrypts and sums the honest row and three of `crafted` cells, decrypts every cell as the lookup reads it, and
/// gives the chi-square of what is left of the answers after the true sum.
double offsets_chi_square(std::span<const Word, kRowCells> honest, Word carriers, Word crafted) {
    const auto& keys = Keys::shared();
    auto sum = keys.encrypt(in_list_order(honest), 64 - kFormat.cell_bits).as_glwe();
    for (int hospital = 0; hospital < 3; ++hospital) {
        sum += keys.encrypt(std::vector(kRowCells, hospital == 0 ? crafted : 0), 64 - kFormat.cell_bits).as_glwe();
    }
    std::array<double, kBound> seen{};
    for (std::size_t i = 0; i < kRowCells; ++i) {
        const auto phase = Keys::phase(constant_input(rotated(sum, i)).words, keys.input_bits);
        const auto cell = (phase + bit(63 - kFormat.cell_bits)) >> (64 - kFormat.cell_bits);
        const auto answer = (cell + (cell >> kFormat.count_bits) % kBound) % bit(kFormat.count_bits);
        ++seen.at((answer - carriers - crafted) % bit(kFormat.count_bits));
    }
    constexpr double kExpected = static_cast<double>(kRowCells) / kBound;
    double chi_square = 0;
    for (const auto count : seen) chi_square += std::pow(count - kExpected, 2) / kExpected;
    return chi_square;
}

TEST(NoiseShares, AreUniformWithOneHonestHospitalWhateverTheOthersSend) {
    const Word minus_one = bit(kFormat.count_bits) - 1;
    for (const Word carriers : {0, 1}) {
        genomics::Counts counts;
        for (std::size_t cell = 0; cell < kRowCells && carriers > 0; ++cell) counts.cells.push_back({cell, carriers});
        for (const Word crafted : {Word{0}, minus_one, minus_one + (Word{9} << kFormat.count_bits)}) {
            EXPECT_LT(
                offsets_chi_square(
                    tiers::SecretCells<kRowCells>(tiers::dense_cells(counts, kFormat, client::UploadSeed{}), 0).values,
                    carriers, crafted),
                kChiSquareLimit)
                << carriers << " carriers, crafted " << crafted;
        }
    }
    EXPECT_GT(offsets_chi_square(std::array<Word, kRowCells>{}, 0, 0), kChiSquareLimit) << "with no honest hospital";
}

}  // namespace
}  // namespace bioeth::fhe
