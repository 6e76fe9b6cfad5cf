#include "fhe/bootstrap/small_switch.hpp"

#include "fhe/arithmetic/huge_pages.hpp"
#include "fhe/arithmetic/vectorised.hpp"

namespace bioeth::fhe {
namespace {

using Top = std::uint32_t;

constexpr unsigned kDroppedBits = 32;
constexpr std::size_t kRow = kSmallSize + 1;

/// Signed, and rounded by the bit under it, so that those of all levels add up to the word, rounded at the last.
Top digit_of(Word word, std::size_t levels_above) {
    const auto at_top = static_cast<std::int64_t>(word << (kToSmall.base_log * levels_above));
    return static_cast<Top>(((at_top >> (63 - kToSmall.base_log)) + 1) >> 1);
}

BIOETH_VECTORISED void add_rows(const Top* __restrict key, const Word* __restrict mask, Top* __restrict sum) {
    for (std::size_t key_bit = 0; key_bit < kRingSize; ++key_bit, key += SmallSwitch::kWordsOfPart) {
        std::array<Top, kToSmall.levels> digits{};
        for (std::size_t level = 0; level < digits.size(); ++level)
            digits[level] = digit_of(mask[key_bit], digits.size() - 1 - level);
        for (std::size_t i = 0; i < kRow; ++i) {
            for (std::size_t level = 0; level < digits.size(); ++level) sum[i] += digits[level] * key[level * kRow + i];
        }
    }
}

}  // namespace

SmallSwitch::SmallSwitch() : tops_{in_huge_pages<Top>(kRingSize * kWordsOfPart)} {}

void SmallSwitch::set(std::size_t key_bit, std::span<const Word> part) {
    ensure(key_bit < kRingSize && part.size() == kWordsOfPart, "a key switch has such a part");
    std::ranges::transform(part, tops_.get() + key_bit * kWordsOfPart,
                           [](Word word) { return static_cast<Top>((word + bit(kDroppedBits - 1)) >> kDroppedBits); });
}

SmallLwe SmallSwitch::of(std::span<const Word> big_lwe) const {
    ensure(big_lwe.size() == kRingSize + 1, "a key switch starts from a big LWE");
    std::array<Top, kRow> sum{};
    add_rows(tops_.get(), big_lwe.data(), sum.data());
    SmallLwe small;
    std::ranges::transform(sum, small.words.begin(), [](Word top) { return -(top << kDroppedBits); });
    small.words.back() += big_lwe.back();
    return small;
}

}  // namespace bioeth::fhe
