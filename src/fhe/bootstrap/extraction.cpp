#include "fhe/bootstrap/extraction.hpp"

#include "fhe/bootstrap/blind_rotation.hpp"

namespace bioeth::fhe {
namespace {

constexpr Word kHalf = bit(kBlockScaleLog - 1);

Glwe signs() {
    Glwe polynomial;
    std::ranges::fill(body_of(polynomial), -kHalf);
    return polynomial;
}

/// A digit with no padding bit above it gives one blind rotation only signs to work with: its own, and that of the
/// digit plus one, which says whether its bits differ. Each is a block of 0 or 1.
struct GrayCode {
    explicit GrayCode(const Glwe& rotated_signs)
        : high{constant_block(rotated_signs).plus(kHalf)},
          differ{constant_block(rotated(rotated_signs, kRingSize / 2)).plus(kHalf)} {}

    [[nodiscard]] Block both() const { return high.shifted(1) += differ; }

    Block high;
    Block differ;
};

// From a code's both().
constexpr BlockTable kToDigit{0, 1, 3, 2};
constexpr BlockTable kToLowBit{0, 1, 1, 0};

}  // namespace

std::vector<Integer> extract_digits(const ServerKey& key, std::span<const InputLwe> windows, unsigned bits,
                                    LastWindow last) {
    const auto digits = digits_for(bits);
    ensure(digits > 0 && windows.size() % digits == 0, "every digit has a window");
    const auto small_windows = key.each_to_small(windows);
    std::vector<Integer> values(windows.size() / digits);
    // Of each number's latest digit.
    std::vector<GrayCode> codes;
    // Each reading waits for the one before, so that one is decoded beside it. Readings come first in a batch.
    for (std::size_t digit = 0; digit < digits; ++digit) {
        // Without the bit just below, what is left of the lower bits is less than that bit and passes for noise.
        const unsigned below = last == LastWindow::one_bit && digit + 1 == digits ? 62 : 61;
        std::vector<Block> from_codes;
        from_codes.reserve(2 * codes.size());
        for (const auto& code : codes) from_codes.push_back(code.high.shifted(below - kBlockScaleLog));
        for (const auto& code : codes) from_codes.push_back(code.both());
        auto lwes = digit == 0 ? std::vector<SmallLwe>(values.size()) : key.each_to_small(from_codes);
        for (std::size_t i = 0; i < values.size(); ++i)
            lwes[i] = small_windows[i * digits + digit].plus(bit(digit == 0 ? below : below - 1)) -= lwes[i];

        std::vector accumulators(values.size(), signs());
        accumulators.resize(lwes.size(), table_polynomial(kToDigit));
        accumulators = key.rotate_under_compute_key(lwes, std::move(accumulators));
        codes.clear();
        for (std::size_t i = 0; i < values.size(); ++i) {
            codes.emplace_back(accumulators[i]);
            if (digit > 0) values[i].push_back(constant_block(accumulators[values.size() + i]));
        }
    }

    std::vector<Block> tops;
    tops.reserve(codes.size());
    for (const auto& code : codes) tops.push_back(last == LastWindow::one_bit ? code.high : code.both());
    if (last == LastWindow::two_bits)
        tops = key.apply_to_each(tops, std::vector(tops.size(), bits % kDigitBits == 0 ? kToDigit : kToLowBit));
    for (std::size_t i = 0; i < values.size(); ++i) values[i].push_back(std::move(tops[i]));
    return values;
}

std::vector<Integer> bit_ranges(const ServerKey& key, std::span<const Integer> values, unsigned first, unsigned count) {
    const unsigned offset = first % kDigitBits;
    std::vector ranges(values.size(), Integer(digits_for(count)));
    std::vector<Block> sources;
    std::vector<BlockTable> tables;
    std::vector<Block*> places;
    for (std::size_t i = 0; i < values.size(); ++i) {
        ensure(digits_for(first + count) <= values[i].size(), "a number has the bits that are asked of it");
        for (std::size_t digit = 0; digit < ranges[i].size(); ++digit) {
            const auto source = first / kDigitBits + digit;
            const bool is_whole = kDigitBits * (digit + 1) <= count;
            auto& block = ranges[i][digit] = values[i][source];
            if (is_whole && offset == 0) continue;
            if (is_whole) block += values[i][source + 1].shifted(kDigitBits);
            sources.push_back(block);
            tables.push_back(table_of_bits(offset, is_whole ? kDigitBits : 1));
            places.push_back(&block);
        }
    }
    auto cut = key.apply_to_each(sources, tables);
    for (std::size_t i = 0; i < cut.size(); ++i) *places[i] = std::move(cut[i]);
    return ranges;
}

}  // namespace bioeth::fhe
