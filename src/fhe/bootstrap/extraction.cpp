#include "fhe/bootstrap/extraction.hpp"

#include "fhe/arithmetic/parallel.hpp"

namespace bioeth::fhe {
namespace {

using Table = std::array<std::uint8_t, 16>;

/// A digit with no padding bit above it gives one blind rotation only signs to work with: its own, and that of the
/// digit plus one, which says whether its bits differ. Each is a block of 0 or 1.
struct GrayCode {
    Block high;
    Block differ;
};

GrayCode read_signs(const ServerKey& key, const SmallLwe& centred) {
    constexpr Word kHalf = bit(kBlockScaleLog - 1);
    Glwe signs;
    std::ranges::fill(body_of(signs), -kHalf);
    signs = key.rotate_under_compute_key(centred, std::move(signs));
    return {constant_block(signs).plus(kHalf), constant_block(rotated(signs, kRingSize / 2)).plus(kHalf)};
}

Block decode(const ServerKey& key, const GrayCode& code, bool keep_high_bit) {
    auto both = code.high.shifted(1);
    both += code.differ;
    return key.apply(both, keep_high_bit ? Table{0, 1, 3, 2} : Table{0, 1, 1, 0});
}

}  // namespace

Integer extract_digits(const ServerKey& key, std::vector<SmallLwe> windows, unsigned bits, LastWindow last) {
    ensure(windows.size() == digits_for(bits), "every digit has a window");
    std::vector<GrayCode> codes(windows.size());
    Integer value(windows.size());
    const auto is_lone_bit = [&](std::size_t digit) {
        return last == LastWindow::one_bit && digit + 1 == value.size();
    };
    const auto read = [&](std::size_t digit) {
        auto& window = windows[digit];
        // Without the bit just below, what is left of the lower bits is less than that bit and passes for noise.
        const unsigned below = is_lone_bit(digit) ? 62 : 61;
        if (digit > 0) window -= key.to_small(codes[digit - 1].high.shifted(below - kBlockScaleLog));
        codes[digit] = read_signs(key, window.plus(bit(digit == 0 ? below : below - 1)));
    };
    const auto finish = [&](std::size_t digit) {
        value[digit] =
            is_lone_bit(digit) ? codes[digit].high : decode(key, codes[digit], kDigitBits * (digit + 1) <= bits);
    };
    // Each reading waits for the one before, so another core decodes that one meanwhile.
    for (std::size_t digit = 0; digit <= value.size(); ++digit) {
        parallel_for(2, [&](std::size_t side) {
            if (side == 0 && digit < value.size()) read(digit);
            if (side == 1 && digit > 0) finish(digit - 1);
        });
    }
    return value;
}

Integer bit_range(const ServerKey& key, const Integer& value, unsigned first, unsigned count) {
    ensure(digits_for(first + count) <= value.size(), "a number has the bits that are asked of it");
    const unsigned offset = first % kDigitBits;
    Integer range(digits_for(count));
    parallel_for(range.size(), [&](std::size_t digit) {
        const auto source = first / kDigitBits + digit;
        const bool is_whole = kDigitBits * (digit + 1) <= count;
        range[digit] = value[source];
        if (is_whole && offset == 0) return;
        if (is_whole) range[digit] += value[source + 1].shifted(kDigitBits);
        Table table{};
        for (unsigned both = 0; both < table.size(); ++both) table[both] = both >> offset & (is_whole ? 3 : 1);
        range[digit] = key.apply(range[digit], table);
    });
    return range;
}

}  // namespace bioeth::fhe
