#include "fhe/bootstrap/small_switch.hpp"

#include <gtest/gtest.h>

#include <random>

#include "schoolbook.hpp"

namespace bioeth::fhe {
namespace {

TEST(SmallSwitch, SubtractsBalancedDigitsTimesTheRoundedKey) {
    std::mt19937_64 random;
    Block from;
    std::ranges::generate(from.words, std::ref(random));
    // The ends of the range, and ties at each level.
    std::ranges::copy(std::array{Word{0}, ~Word{0}, bit(63), bit(59), bit(55), bit(51), bit(47), bit(47) - 1},
                      from.words.begin());
    SmallSwitch key;
    auto exact = SmallLwe{}.plus(from.words.back());
    std::vector<Word> part(SmallSwitch::kWordsOfPart);
    for (std::size_t key_bit = 0; key_bit < kRingSize; ++key_bit) {
        std::ranges::generate(part, std::ref(random));
        key.set(key_bit, part);
        for (std::size_t i = 0; i < part.size(); ++i) {
            const auto level = kToSmall.levels - 1 - i / exact.words.size();
            exact.words[i % exact.words.size()] -=
                digit_at(from.words[key_bit], kToSmall, level) * (rounded(part[i], 32) << 32);
        }
    }
    const Block zero;
    const std::array<std::span<const Word>, 3> lwes{from.words, zero.words, from.words};
    EXPECT_TRUE(key.of_each(lwes) == (std::vector{exact, SmallLwe{}, exact}));
}

}  // namespace
}  // namespace bioeth::fhe
