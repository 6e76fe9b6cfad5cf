#include "fhe/lookup/packed_table.hpp"

#include "fhe/arithmetic/parallel.hpp"
#include "fhe/bootstrap/addition.hpp"
#include "fhe/bootstrap/extraction.hpp"

namespace bioeth::fhe {
namespace {

/// This digit has the highest bit of the place in a row, and the lowest bit of the row's number.
constexpr unsigned kMiddleDigit = kRingLog / kDigitBits;

unsigned index_bits_for(std::size_t rows) {
    return kRingLog + static_cast<unsigned>(std::bit_width(rows - 1));
}

}  // namespace

std::optional<std::size_t> sharing_digit(std::size_t rows) {
    constexpr std::size_t kFewestRows = 64;
    return rows >= kFewestRows ? std::optional<std::size_t>{kMiddleDigit + 1} : std::nullopt;
}

Selectors index_selectors(SelectorKeys keys, std::span<const InputLwe> index, std::size_t rows, std::size_t cells) {
    const std::vector<InputLwe> digits(index.begin(), index.end());
    return std::move(index_selectors_of_each(keys, {&digits, 1}, rows, cells).front());
}

std::vector<Selectors> index_selectors_of_each(SelectorKeys keys, std::span<const std::vector<InputLwe>> indices,
                                               std::size_t rows, std::size_t cells) {
    const auto fixed_bits = static_cast<unsigned>(std::countr_zero(cells));
    std::vector<std::size_t> sharing;
    if (const auto digit = sharing_digit(rows)) sharing.push_back(*digit - digits_for(fixed_bits));
    return make_selectors_of_each(keys, indices, index_bits_for(rows) - fixed_bits, sharing);
}

std::vector<Word> in_list_order(std::span<const Word, kRowCells> cells) {
    return {cells.rbegin(), cells.rend()};
}

void PackedTable::add(std::size_t row, const CompactList& list) {
    ensure(list.count() == kRowCells, "a row is whole");
    auto& sum = rows_.at(row);
    if (!sum) sum.emplace();
    *sum += list.as_glwe();
}

unsigned PackedTable::index_bits() const {
    return index_bits_for(rows_.size());
}

const Glwe& PackedTable::row_or_zeros(std::size_t row) const {
    static const Glwe zeros;
    return row < rows_.size() && rows_[row] ? *rows_[row] : zeros;
}

std::vector<Glwe> PackedTable::select_row(std::size_t first, std::span<const DigitSelector> selectors,
                                          std::span<const unsigned> shifts) const {
    std::vector<Glwe> passes;
    if (selectors.empty() || first >= rows_.size()) {
        for (const auto shift : shifts) passes.push_back(row_or_zeros(first).shifted(shift));
        return passes;
    }
    const auto lower = selectors.first(selectors.size() - 1);
    const auto stride = std::size_t{2} << (kDigitBits * lower.size());
    // The top digit's high bit may lie above the table's size.
    const std::size_t distinct = 2 * stride < rows_.size() ? DigitSelector::kValues : 2;
    if (lower.empty()) {
        const auto row = [&](std::size_t value) { return &row_or_zeros(first + value % distinct * stride); };
        return selectors.back().choose_shifted({row(0), row(1), row(2), row(3)}, shifts);
    }
    std::array<std::vector<Glwe>, DigitSelector::kValues> below;
    parallel_for(distinct,
                 [&](std::size_t value) { below[value] = select_row(first + value * stride, lower, shifts); });
    for (auto value = distinct; value < below.size(); ++value) below[value] = below[value - distinct];
    for (std::size_t pass = 0; pass < shifts.size(); ++pass) {
        const auto row = [&](std::size_t value) { return std::move(below[value][pass]); };
        passes.push_back(selectors.back().choose({row(0), row(1), row(2), row(3)}));
    }
    return passes;
}

std::vector<Glwe> PackedTable::select_to_front(std::span<const DigitSelector> selectors,
                                               std::span<const unsigned> end_bits) const {
    const auto fixed = static_cast<unsigned>(digits_for(index_bits()) - selectors.size());
    ensure(fixed <= 1, "a position has a selector for each digit, or each but the lowest");
    std::vector<unsigned> shifts;
    for (const auto end : end_bits) shifts.push_back(format_.cell_bits - end);
    std::array<std::vector<Glwe>, 2> by_parity;
    parallel_for(by_parity.size(), [&](std::size_t parity) {
        by_parity[parity] = select_row(parity % rows_.size(), selectors.subspan(kMiddleDigit + 1 - fixed), shifts);
    });
    std::vector<Glwe> passes(shifts.size());
    parallel_for(passes.size(), [&](std::size_t pass) {
        const auto& even = by_parity[0][pass];
        const auto& odd = by_parity[1][pass];
        auto& row = passes[pass];
        row = selectors[kMiddleDigit - fixed].choose(
            {even, rotated(even, kRowCells / 2), odd, rotated(odd, kRowCells / 2)});
        for (unsigned digit = fixed; digit < kMiddleDigit; ++digit) {
            const auto step = bit(kDigitBits * digit);
            row = selectors[digit - fixed].choose(
                {row, rotated(row, step), rotated(row, 2 * step), rotated(row, 3 * step)});
        }
    });
    return passes;
}

std::vector<Integer> PackedTable::read_cells(const ServerKey& key, std::span<const Selectors> indices,
                                             std::size_t cells, unsigned wanted, Word offset) const {
    ensure(wanted > 0 && wanted <= format_.cell_bits, "a cell has the bits that are read from it");
    const auto digits = static_cast<unsigned>(digits_for(wanted));
    const unsigned bits = std::min(kDigitBits * digits, format_.cell_bits);
    std::vector<unsigned> ends;
    for (unsigned first = 0; first < bits; first += kBitsPerPass) ends.push_back(std::min(first + kBitsPerPass, bits));

    std::vector<InputLwe> windows(indices.size() * cells * digits);
    parallel_for(indices.size(), [&](std::size_t i) {
        ensure(indices[i].size() + (cells > 1 ? 1 : 0) == digits_for(index_bits()),
               "the selectors are of this table's groups");
        const auto passes = select_to_front(indices[i], ends);
        auto window = i * cells * digits;
        for (std::size_t cell = 0; cell < cells; ++cell) {
            for (unsigned low = 0; low < bits; low += kDigitBits) {
                const auto end = ends[low / kBitsPerPass];
                const auto part = constant_input(rotated(passes[low / kBitsPerPass], cell)).plus(offset << (64 - end));
                windows[window++] = part.shifted(end - std::min(low + kDigitBits, end));
            }
        }
    });
    return extract_digits(key, windows, wanted, bits % kDigitBits == 0 ? LastWindow::two_bits : LastWindow::one_bit);
}

std::vector<Integer> PackedTable::look_up_four(const ServerKey& key, const Selectors& index,
                                               const Reading& reading) const {
    ensure(format_.share_bits == 0, "a group has no noise shares");
    return read_cells(key, {&index, 1}, bit(kDigitBits), std::min(reading.bits, format_.count_bits), reading.offset);
}

Integer PackedTable::look_up(const ServerKey& key, const Selectors& index, const Reading& reading) const {
    return std::move(look_up_each(key, {&index, 1}, reading).front());
}

std::vector<Integer> PackedTable::look_up_each(const ServerKey& key, std::span<const Selectors> indices,
                                               const Reading& reading) const {
    const auto [cell_bits, count_bits, share_bits] = format_;
    const auto bits = std::min(reading.bits, count_bits);
    auto cells = read_cells(key, indices, 1, share_bits == 0 ? bits : count_bits + share_bits, reading.offset);
    if (share_bits == 0) return cells;
    auto counts = bit_ranges(key, cells, 0, bits);
    auto shares = bit_ranges(key, cells, count_bits, std::min(share_bits, bits));
    std::vector<std::vector<Integer>> pairs(cells.size());
    for (std::size_t i = 0; i < pairs.size(); ++i) pairs[i] = {std::move(counts[i]), std::move(shares[i])};
    // Add modulo 2^bits. A hospital can upload -1, which wraps the count only if nobody else is a carrier, and a wider
    // sum would show that wrap through the noise.
    return sum_of_each(key, pairs, bits);
}

}  // namespace bioeth::fhe
