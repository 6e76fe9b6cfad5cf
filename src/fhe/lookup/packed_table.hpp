#pragma once

#include <optional>

#include "fhe/bootstrap/radix.hpp"
#include "fhe/inputs/proofs.hpp"
#include "fhe/inputs/selector.hpp"

namespace bioeth::fhe {

constexpr std::size_t kRowCells = kRingSize;
/// A row proof admits noise up to 2^28 in a cell, and a batch proof less. The sum's noise stays in the lookup's margin
/// while cell bits + log2(contributors) is at most this.
constexpr unsigned kNoiseRoomBits = 33;
/// A selection leaves this many clean bits, so it is repeated for each such part of a cell.
constexpr unsigned kBitsPerPass = 4;

/// A cell is a number of `cell_bits` bits: a count in the lowest, then a noise share, then bits that are ignored.
struct CellFormat {
    unsigned cell_bits;
    unsigned count_bits;
    unsigned share_bits = 0;
};

[[nodiscard]] constexpr std::size_t rows_for(std::size_t cells) {
    return (cells + kRowCells - 1) / kRowCells;
}

/// A row's cells in the order that they are encrypted in.
[[nodiscard]] std::vector<Word> in_list_order(std::span<const Word, kRowCells> cells);

/// Which digit of a position chooses at the foot of a table's tree, if it has rows enough for sharing to pay there.
[[nodiscard]] std::optional<std::size_t> sharing_digit(std::size_t rows);

/// For an index, given as an input's digits, of groups of `cells` cells in a table of so many rows. A group has 1 or 4.
[[nodiscard]] Selectors index_selectors(SelectorKeys keys, std::span<const InputLwe> index, std::size_t rows,
                                        std::size_t cells = 1);
/// They share their reading of the keys. Each has the bytes that it would have alone.
[[nodiscard]] std::vector<Selectors> index_selectors_of_each(SelectorKeys keys,
                                                             std::span<const std::vector<InputLwe>> indices,
                                                             std::size_t rows, std::size_t cells = 1);

/// What a lookup makes of a cell.
struct Reading {
    /// A public number to add.
    Word offset = 0;
    /// The answer is taken modulo 2^bits, if that is less than the format's 2^count_bits.
    unsigned bits = 64;
};

/// The sum of the hospitals' encrypted tables. docs/packed-lookup.md explains the lookup.
class PackedTable {
public:
    PackedTable(std::size_t rows, const CellFormat& format) : rows_(rows), format_{format} {}

    /// `list` holds a whole row, in_list_order().
    void add(std::size_t row, const CompactList& list);
    /// Replaces a row. Many threads may set different rows at once.
    void set_row(std::size_t row, Glwe cells) { rows_.at(row) = std::move(cells); }

    /// The count plus the share, modulo 2^count_bits, of the cell that index_selectors() name. Every index is valid:
    /// bits above the table's size are ignored, and cells past the last row hold zero.
    [[nodiscard]] Integer look_up(const ServerKey& key, const Selectors& index, const Reading& reading = {}) const;
    /// They share their reading of the keys. Each has the bytes that it would have alone.
    [[nodiscard]] std::vector<Integer> look_up_each(const ServerKey& key, std::span<const Selectors> indices,
                                                    const Reading& reading = {}) const;
    /// The four cells from 4 × `index` on, which share one selection. No index can name four that straddle two groups.
    [[nodiscard]] std::vector<Integer> look_up_four(const ServerKey& key, const Selectors& index,
                                                    const Reading& reading = {}) const;

    /// The passes of a lookup. Each has the chosen cell as a row's constant term, with its bits from the pass's end bit
    /// upward shifted out of the top, and the next cells after it. With one selector too few, the position's lowest
    /// digit is 0.
    [[nodiscard]] std::vector<Glwe> select_to_front(std::span<const DigitSelector> selectors,
                                                    std::span<const unsigned> end_bits) const;
    [[nodiscard]] unsigned index_bits() const;
    [[nodiscard]] std::size_t rows() const { return rows_.size(); }
    [[nodiscard]] const CellFormat& format() const { return format_; }

private:
    /// The low `wanted` bits of so many cells in a row, which is 1 or 4, for one index after another.
    [[nodiscard]] std::vector<Integer> read_cells(const ServerKey& key, std::span<const Selectors> indices,
                                                  std::size_t cells, unsigned wanted, Word offset) const;
    /// One of the rows `first`, `first` + 2 and so on, under each shift. A row is read once for all of them.
    [[nodiscard]] std::vector<Glwe> select_row(std::size_t first, std::span<const DigitSelector> selectors,
                                               std::span<const unsigned> shifts) const;
    [[nodiscard]] const Glwe& row_or_zeros(std::size_t row) const;

    /// A row holds zeros, and takes no memory, until it is added to or set.
    std::vector<std::optional<Glwe>> rows_;
    CellFormat format_;
};

}  // namespace bioeth::fhe
