#include "fhe/batch/column_sums.hpp"

#include <cstring>

#include "fhe/arithmetic/parallel.hpp"
#include "fhe/arithmetic/vectorised.hpp"

// The method of the four Russians: all 16 sums of four rows are made once, and each column takes the one that it needs.
namespace bioeth::fhe {
namespace {

constexpr std::size_t kGroupRows = 4;
constexpr std::size_t kGroups = 4;
/// A column's sum is loaded and stored once for this many rows.
constexpr std::size_t kRoundRows = kGroups * kGroupRows;
constexpr std::size_t kTilesPerTask = 8;

/// For each column and each group of a round, its rows as bits.
using Subsets = std::array<std::array<std::uint8_t, kGroups>, kProofColumns>;

std::vector<Subsets> subsets_of(std::span<const Choice> choices) {
    std::vector<Subsets> rounds((choices.size() + kRoundRows - 1) / kRoundRows);
    for (std::size_t row = 0; row < choices.size(); ++row) {
        for (std::size_t column = 0; column < kProofColumns; ++column) {
            rounds[row / kRoundRows][column][row % kRoundRows / kGroupRows] |= choices[row][column] << row % kGroupRows;
        }
    }
    return rounds;
}

template <typename Strip>
using SubsetSums = std::array<std::array<Strip, bit(kGroupRows)>, kGroups>;

/// `first` is the first row's strip, and the next row's lies `stride` bytes on. The empty subsets' sums stay zero.
template <typename Value, typename Strip>
BIOETH_VECTORISED void add_round(const std::uint8_t* first, std::size_t stride, std::size_t rows,
                                 const Subsets& subsets, SubsetSums<Strip>& __restrict sums,
                                 Strip* __restrict columns) {
    constexpr std::size_t kWidth = sizeof(Strip) / sizeof(typename Strip::value_type);
    for (std::size_t row = 0; row < rows; ++row) {
        auto& group = sums[row / kGroupRows];
        const auto alone = bit(row % kGroupRows);
        for (std::size_t i = 0; i < kWidth; ++i) {
            Value value = 0;
            std::memcpy(&value, first + row * stride + i * sizeof(Value), sizeof(Value));
            group[alone][i] = value;  // NOLINT(bugprone-signed-char-misuse): witnesses are signed.
        }
        for (std::size_t others = 1; others < alone; ++others) {
            for (std::size_t i = 0; i < kWidth; ++i) group[alone + others][i] = group[alone][i] + group[others][i];
        }
    }
    static_assert(kGroups == 4);
    for (std::size_t column = 0; column < kProofColumns; ++column) {
        const auto sum_of = [&](std::size_t group) { return (sums[group].data() + subsets[column][group])->data(); };
        const auto *a = sum_of(0), *b = sum_of(1), *c = sum_of(2), *d = sum_of(3);
        for (std::size_t i = 0; i < kWidth; ++i) columns[column][i] += a[i] + b[i] + c[i] + d[i];
    }
}

}  // namespace

template <typename Value, typename Sum, std::size_t Width>
void ColumnSums<Value, Sum, Width>::add(ByteView rows, std::span<const Choice> choices) {
    constexpr std::size_t kRowBytes = Width * sizeof(Value);
    static_assert(Width % (kStripWidth * kTilesPerTask) == 0);
    ensure(rows.size() == choices.size() * kRowBytes, "every row has a choice");
    const auto rounds = subsets_of(choices);
    parallel_for(tiles_.size() / kTilesPerTask, [&](std::size_t task) {
        Wiped<SubsetSums<Strip>> sums{};
        for (std::size_t round = 0; round < rounds.size(); ++round) {
            const auto first_row = round * kRoundRows;
            for (auto tile = task * kTilesPerTask; tile < (task + 1) * kTilesPerTask; ++tile) {
                add_round<Value, Strip>(&rows[first_row * kRowBytes + tile * kStripWidth * sizeof(Value)], kRowBytes,
                                        std::min(kRoundRows, choices.size() - first_row), rounds[round], sums,
                                        tiles_[tile].data());
            }
        }
    });
}

template <typename Value, typename Sum, std::size_t Width>
void ColumnSums<Value, Sum, Width>::read(std::size_t column, std::array<Sum, Width>& sums) const {
    for (std::size_t tile = 0; tile < tiles_.size(); ++tile) {
        std::ranges::copy(tiles_[tile][column], &sums[tile * kStripWidth]);
    }
}

template class ColumnSums<std::int8_t, std::int32_t, kWitnessSize>;
template class ColumnSums<Word, Word, kRowWords>;
template class ColumnSums<std::uint32_t, Word, kRowWords>;

}  // namespace bioeth::fhe
