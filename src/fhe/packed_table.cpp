#include "fhe/packed_table.hpp"

#include "fhe/parallel.hpp"
#include "fhe/selector.hpp"

namespace bioeth::fhe {
namespace {

/// Peels a number's bits off from its low end. `windows[i]` has bits 2i+1 and 2i at the top of its phase, and
/// the lower bits under them. Bit j of the result sits at 2^59 if j is even, and at 2^60 if it is odd.
std::vector<Block> extract_bits(const ServerKey& key, std::vector<SmallLwe> windows) {
    std::vector<Block> bits(kDigitBits * windows.size());
    for (std::size_t digit = 0; digit < windows.size(); ++digit) {
        auto& window = windows[digit];
        // Without the bit just below, what is left of the lower bits is under 2^61 and passes for noise.
        if (digit > 0) window -= key.to_small(bits[kDigitBits * digit - 1].shifted(1));
        const auto centred = window.plus(digit == 0 ? bit(61) : bit(60));
        parallel_for(kDigitBits, [&](std::size_t high) {
            const auto position = static_cast<unsigned>(high);
            bits[kDigitBits * digit + high] =
                key.top_bit(centred.shifted(1 - position), bit(kBlockScaleLog + position));
        });
    }
    return bits;
}

/// The `count` extracted bits from `first` on, as digits with a single bootstrap's noise.
Integer gather(const ServerKey& key, const std::vector<Block>& bits, unsigned first, unsigned count) {
    Integer value(digits_for(count));
    parallel_for(value.size(), [&](std::size_t digit) {
        auto both = bits[first + kDigitBits * digit];
        if (kDigitBits * digit + 1 < count) both += bits[first + kDigitBits * digit + 1];
        using Table = std::array<std::uint8_t, 16>;
        value[digit] = key.apply(both, first % kDigitBits == 0 ? Table{0, 1, 2, 3} : Table{0, 2, 1, 3});
    });
    return value;
}

}  // namespace

std::vector<Word> in_list_order(std::span<const Word, kRowCells> cells) {
    return {cells.rbegin(), cells.rend()};
}

void PackedTable::add(std::size_t row, const CompactList& list) {
    ensure(list.count() == kRowCells, "a row is whole");
    rows_.at(row) += list.as_glwe();
}

unsigned PackedTable::index_bits() const {
    return kRingLog + static_cast<unsigned>(std::bit_width(rows_.size() - 1));
}

Glwe PackedTable::select_row(std::size_t first, std::span<const Ggsw> selectors, unsigned shift) const {
    if (first >= rows_.size()) return {};
    if (selectors.empty()) return rows_[first].shifted(shift);
    const auto lower = selectors.first(selectors.size() - 1);
    std::array<Glwe, 2> halves;
    const auto select_half = [&](std::size_t half) {
        halves[half] = select_row(first + (half << lower.size()), lower, shift);
    };
    constexpr std::size_t kSmallestSharedDepth = 4;
    if (selectors.size() >= kSmallestSharedDepth) {
        parallel_for(2, select_half);
    } else {
        select_half(0);
        select_half(1);
    }
    return selectors.back().choose(std::move(halves[0]), std::move(halves[1]));
}

InputLwe PackedTable::select_cell(std::span<const Ggsw> selectors, unsigned end_bit) const {
    auto row = select_row(0, selectors.subspan(kRingLog), format_.cell_bits - end_bit);
    for (unsigned position = 0; position < kRingLog; ++position) {
        row = selectors[position].choose(row, rotated(row, std::size_t{1} << position));
    }
    return constant_input(row);
}

Integer PackedTable::look_up(const ServerKey& key, std::span<const InputLwe> index) const {
    const auto digits = static_cast<unsigned>(digits_for(format_.count_bits + format_.share_bits));
    const unsigned bits = kDigitBits * digits;
    ensure(bits <= format_.cell_bits, "a cell has the digits that are read from it");
    const auto selectors = make_selectors(key, index, index_bits());

    std::vector<SmallLwe> windows(digits);
    parallel_for((bits + kBitsPerPass - 1) / kBitsPerPass, [&](std::size_t pass) {
        const auto first = static_cast<unsigned>(pass) * kBitsPerPass;
        const auto end = std::min(first + kBitsPerPass, bits);
        const auto cell = select_cell(selectors, end);
        for (auto low = first; low < end; low += kDigitBits) {
            windows[low / kDigitBits] = key.to_small(cell.shifted(end - low - kDigitBits));
        }
    });

    const auto extracted = extract_bits(key, std::move(windows));
    // A hospital can make the count wrap. In a wider sum, that wrap would tell it whether anyone else is a carrier.
    return binary(key, SHIM_ADD, format_.count_bits, gather(key, extracted, 0, format_.count_bits),
                  gather(key, extracted, format_.count_bits, format_.share_bits));
}

}  // namespace bioeth::fhe
