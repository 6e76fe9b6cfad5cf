#include "fhe/bootstrap/small_switch.hpp"

#include <mutex>

#include "fhe/arithmetic/huge_pages.hpp"
#include "fhe/arithmetic/parallel.hpp"
#include "fhe/arithmetic/vectorised.hpp"

namespace bioeth::fhe {
namespace {

using Top = std::uint32_t;
using Row = SmallSwitch::Row;

constexpr unsigned kDroppedBits = 32;
constexpr std::size_t kSmallWords = kSmallSize + 1;

/// Signed, and rounded by the bit under it, so that those of all levels add up to the word, rounded at the last.
Top digit_of(Word word, std::size_t levels_above) {
    const auto at_top = static_cast<std::int64_t>(word << (kToSmall.base_log * levels_above));
    return static_cast<Top>(((at_top >> (63 - kToSmall.base_log)) + 1) >> 1);
}

/// `key` has the rows of the key bit that `word` multiplies.
BIOETH_VECTORISED void add_rows(const Row* __restrict key, Word word, Row& __restrict sum) {
    std::array<Top, kToSmall.levels> digits{};
    for (std::size_t level = 0; level < digits.size(); ++level)
        digits[level] = digit_of(word, digits.size() - 1 - level);
    for (std::size_t i = 0; i < sum.tops.size(); ++i) {
        for (std::size_t level = 0; level < digits.size(); ++level) sum.tops[i] += digits[level] * key[level].tops[i];
    }
}

}  // namespace

SmallSwitch::SmallSwitch() : rows_{in_huge_pages<Row>(kRingSize * kToSmall.levels)} {}

void SmallSwitch::set(std::size_t key_bit, std::span<const Word> part) {
    ensure(key_bit < kRingSize && part.size() == kWordsOfPart, "a key switch has such a part");
    for (std::size_t level = 0; level < kToSmall.levels; ++level) {
        auto& row = rows_.get()[key_bit * kToSmall.levels + level] = {};
        std::ranges::transform(part.subspan(level * kSmallWords, kSmallWords), row.tops.begin(), [](Word word) {
            return static_cast<Top>((word + bit(kDroppedBits - 1)) >> kDroppedBits);
        });
    }
}

std::vector<SmallLwe> SmallSwitch::of_each(std::span<const std::span<const Word>> big_lwes) const {
    std::vector<SmallLwe> smalls;
    smalls.reserve(big_lwes.size());
    for (const auto lwe : big_lwes) {
        ensure(lwe.size() == kRingSize + 1, "a key switch starts from a big LWE");
        smalls.push_back(SmallLwe{}.plus(lwe.back()));
    }
    if (smalls.empty()) return smalls;
    std::mutex mutex;
    // The sums are exact, so it does not matter how the cores divide the key.
    parallel_batches(kRingSize, kRingSize, [&](std::size_t first, std::size_t count) {
        std::vector<Row> sums(big_lwes.size());
        for (auto key_bit = first; key_bit < first + count; ++key_bit) {
            for (std::size_t i = 0; i < sums.size(); ++i)
                add_rows(rows_.get() + key_bit * kToSmall.levels, big_lwes[i][key_bit], sums[i]);
        }
        const std::scoped_lock lock{mutex};
        for (std::size_t i = 0; i < sums.size(); ++i) {
            for (std::size_t word = 0; word < kSmallWords; ++word)
                smalls[i].words[word] -= Word{sums[i].tops[word]} << kDroppedBits;
        }
    });
    return smalls;
}

}  // namespace bioeth::fhe
