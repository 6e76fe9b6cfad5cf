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
    const auto row_from = [&](std::size_t first) {
        return select_row(first, selectors.subspan(kSharedDigit + 1), format_.cell_bits - end_bit);
    };
    const auto even = row_from(0);
    const auto odd = rows_.size() > 1 ? row_from(1) : even;
    auto row = selectors[kSharedDigit].choose({even, rotated(even, kRowCells / 2), odd, rotated(odd, kRowCells / 2)});
    for (unsigned digit = 0; digit < kSharedDigit; ++digit) {
        const auto step = bit(kDigitBits * digit);
        row = selectors[digit].choose({row, rotated(row, step), rotated(row, 2 * step), rotated(row, 3 * step)});
    }
    return row;
}

Integer PackedTable::look_up(const ServerKey& key, std::span<const InputLwe> index) const {
    const unsigned wanted = format_.count_bits + format_.share_bits;
    ensure(format_.count_bits > 0 && wanted <= format_.cell_bits, "a cell has the bits that are read from it");
    const auto digits = static_cast<unsigned>(digits_for(wanted));
    const unsigned bits = std::min(kDigitBits * digits, format_.cell_bits);
    const auto selectors = make_selectors(key, index, index_bits());

    std::vector<SmallLwe> windows(digits);
    parallel_for((bits + kBitsPerPass - 1) / kBitsPerPass, [&](std::size_t pass) {
        const auto first = static_cast<unsigned>(pass) * kBitsPerPass;
        const auto end = std::min(first + kBitsPerPass, bits);
        const auto part = select_cell(selectors, end);
        for (auto low = first; low < end; low += kDigitBits) {
            windows[low / kDigitBits] = key.to_small(part.shifted(end - std::min(low + kDigitBits, end)));
        }
    });

    const auto last = bits % kDigitBits == 0 ? LastWindow::two_bits : LastWindow::one_bit;
    auto cell = extract_digits(key, std::move(windows), wanted, last);
    if (format_.share_bits == 0) return cell;
    // Add modulo 2^count_bits. A hospital can upload -1, which wraps the count only if nobody else is a carrier, and a
    // wider sum would show that wrap through the noise.
    return binary(key, SHIM_ADD, format_.count_bits, bit_range(key, cell, 0, format_.count_bits),
                  bit_range(key, cell, format_.count_bits, format_.share_bits));
}

}  // namespace bioeth::fhe
