#include "fhe/packed_table.hpp"

#include "fhe/extraction.hpp"
#include "fhe/parallel.hpp"

namespace bioeth::fhe {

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
    return kRingLog + static_cast<unsigned>(std::bit_width(rows_.size() - 1));
}

Glwe PackedTable::select_row(std::size_t first, std::span<const DigitSelector> selectors, unsigned shift) const {
    if (first >= rows_.size()) return {};
    if (selectors.empty()) return rows_[first] ? rows_[first]->shifted(shift) : Glwe{};
    const auto lower = selectors.first(selectors.size() - 1);
    const auto stride = std::size_t{2} << (kDigitBits * lower.size());
    DigitSelector::Options options;
    // The top digit's high bit may lie above the table's size.
    const auto distinct = 2 * stride < rows_.size() ? options.size() : 2;
    const auto select = [&](std::size_t i) { options[i] = select_row(first + i * stride, lower, shift); };
    if (lower.empty()) {
        for (std::size_t i = 0; i < distinct; ++i) select(i);
    } else {
        parallel_for(distinct, select);
    }
    for (auto i = distinct; i < options.size(); ++i) options[i] = options[i - distinct];
    return selectors.back().choose(std::move(options));
}

Glwe PackedTable::select_to_front(std::span<const DigitSelector> selectors, unsigned end_bit) const {
    // This digit has the highest bit of the place in a row, and the lowest bit of the row's number.
    constexpr unsigned kSharedDigit = kRingLog / kDigitBits;
    const auto fixed = static_cast<unsigned>(digits_for(index_bits()) - selectors.size());
    ensure(fixed <= 1, "a position has a selector for each digit, or each but the lowest");
    const auto row_from = [&](std::size_t first) {
        return select_row(first, selectors.subspan(kSharedDigit + 1 - fixed), format_.cell_bits - end_bit);
    };
    const auto even = row_from(0);
    const auto odd = rows_.size() > 1 ? row_from(1) : even;
    auto row =
        selectors[kSharedDigit - fixed].choose({even, rotated(even, kRowCells / 2), odd, rotated(odd, kRowCells / 2)});
    for (unsigned digit = fixed; digit < kSharedDigit; ++digit) {
        const auto step = bit(kDigitBits * digit);
        row =
            selectors[digit - fixed].choose({row, rotated(row, step), rotated(row, 2 * step), rotated(row, 3 * step)});
    }
    return row;
}

std::vector<Integer> PackedTable::read_cells(const ServerKey& key, std::span<const InputLwe> index, std::size_t cells,
                                             Word offset) const {
    const unsigned wanted = format_.count_bits + format_.share_bits;
    ensure(format_.count_bits > 0 && wanted <= format_.cell_bits, "a cell has the bits that are read from it");
    const auto digits = static_cast<unsigned>(digits_for(wanted));
    const unsigned bits = std::min(kDigitBits * digits, format_.cell_bits);
    const auto selectors = make_selectors(key, index, index_bits() - static_cast<unsigned>(std::countr_zero(cells)));

    std::vector windows(cells, std::vector<SmallLwe>(digits));
    parallel_for((bits + kBitsPerPass - 1) / kBitsPerPass, [&](std::size_t pass) {
        const auto first = static_cast<unsigned>(pass) * kBitsPerPass;
        const auto end = std::min(first + kBitsPerPass, bits);
        const auto row = select_to_front(selectors, end);
        for (std::size_t cell = 0; cell < cells; ++cell) {
            const auto part = constant_input(rotated(row, cell)).plus(offset << (64 - end));
            for (auto low = first; low < end; low += kDigitBits)
                windows[cell][low / kDigitBits] = key.to_small(part.shifted(end - std::min(low + kDigitBits, end)));
        }
    });

    const auto last = bits % kDigitBits == 0 ? LastWindow::two_bits : LastWindow::one_bit;
    std::vector<Integer> read(cells);
    parallel_for(cells,
                 [&](std::size_t cell) { read[cell] = extract_digits(key, std::move(windows[cell]), wanted, last); });
    return read;
}

std::vector<Integer> PackedTable::look_up_four(const ServerKey& key, std::span<const InputLwe> index,
                                               Word offset) const {
    ensure(format_.share_bits == 0, "a group has no noise shares");
    return read_cells(key, index, bit(kDigitBits), offset);
}

Integer PackedTable::look_up(const ServerKey& key, std::span<const InputLwe> index, Word offset) const {
    auto cell = std::move(read_cells(key, index, 1, offset).front());
    if (format_.share_bits == 0) return cell;
    // Add modulo 2^count_bits. A hospital can upload -1, which wraps the count only if nobody else is a carrier, and a
    // wider sum would show that wrap through the noise.
    return binary(key, SHIM_ADD, format_.count_bits, bit_range(key, cell, 0, format_.count_bits),
                  bit_range(key, cell, format_.count_bits, format_.share_bits));
}

}  // namespace bioeth::fhe
