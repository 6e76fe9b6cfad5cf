#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <tbb/task_arena.h>

#include <cfenv>
#include <future>

#include "fhe/arithmetic/parallel.hpp"
#include "fhe/bootstrap/blind_rotation.hpp"
#include "fhe/bootstrap/squash.hpp"
#include "keys.hpp"
#include "measured_noise.hpp"
#include "noise_model.hpp"
#include "support/support.hpp"

namespace bioeth::fhe {
namespace {

constexpr std::array<std::uint8_t, 16> kScrambled{7, 0, 15, 3, 12, 9, 1, 14, 5, 10, 2, 8, 13, 4, 11, 6};

Block four_bits(Word value) {
    const auto digits = Keys::shared().integer(value, 4);
    return digits[1].shifted(kDigitBits) += digits[0];
}

double error_of_block(const Block& block, Word value) {
    const auto phase = Keys::phase(block.words, Keys::shared().compute_bits);
    return static_cast<double>(static_cast<std::int64_t>(phase - (value << kBlockScaleLog)));
}

TEST(Bootstrap, ReadsEveryEntryWithAboutTheLibrarysNoise) {
    const auto& key = Keys::shared().server;
    std::vector<double> ours(256);
    std::vector<double> of_library(ours.size());
    parallel_for(ours.size(), [&](std::size_t i) {
        const auto block = four_bits(i % 16);
        ours[i] = error_of_block(key.apply(block, kScrambled), kScrambled[i % 16]);
        of_library[i] = error_of_block(key.apply_by_library(block, kScrambled), kScrambled[i % 16]);
    });
    fmt::print("a bootstrap leaves 2^{:.2f}, and the library's 2^{:.2f}\n", deviation_log2(ours),
               deviation_log2(of_library));
    // So many samples miss a deviation by 0.064 of a bit, and the difference of two by 0.09.
    EXPECT_LT(deviation_log2(ours), deviation_log2(of_library) + 0.5);
    EXPECT_LT(deviation_log2(ours), std::log2(noise::bootstrap()) / 2 + 0.3);
}

TEST(Bootstrap, FailsLessOftenThanOnceIn2To128) {
    fmt::print("a bootstrap of the noisiest block fails with probability 2^{:.1f}\n", noise::bootstrap_failure_log2());
    EXPECT_LT(noise::bootstrap_failure_log2(), -128);
}

TEST(Bootstrap, KeepsAPublicValuePublic) {
    const auto& key = Keys::shared().server;
    for (Word value = 0; value < kScrambled.size(); ++value) {
        const auto block = Block{}.plus(value << kBlockScaleLog);
        EXPECT_TRUE(key.apply(block, kScrambled) == key.apply_by_library(block, kScrambled)) << value;
    }
}

// A selector's levels lie in neighbouring coefficients, so a turn of one more or less would mix them up.
TEST(Turns, AreExactForWordsThatNeedNoRounding) {
    SmallLwe lwe;
    for (std::size_t i = 0; i < lwe.words.size(); ++i) lwe.words[i] = Word{4 * i} << 52;
    const Turns turns{lwe};
    for (std::size_t i = 0; i < kSmallSize; ++i) ASSERT_EQ(turns.by_key_bit[i], 4 * i);
    EXPECT_EQ(turns.first, 2 * kRingSize - 4 * kSmallSize);
}

/// Of each part, which should hold the next four bits of `value`.
std::vector<double> errors_of(const Squashed& squashed, Word value) {
    const auto key = Keys::shared().bytes_of_secret(kSquashedSecret);
    std::vector<double> errors;
    for (std::size_t part = 0; part < squashed.parts(); ++part, value >>= kSquashedBits) {
        Wide error = squashed.body(part) - (Wide{value & 15} << kSquashedScaleLog);
        for (std::size_t i = 0; i < kSquashedSize; ++i) error -= squashed.mask(part)[i] * key.expose()[i];
        errors.push_back(static_cast<double>(static_cast<__int128_t>(error)));
    }
    return errors;
}

TEST(Squash, KeepsEveryValueUnderTheDerivedNoise) {
    const auto& keys = Keys::shared();
    constexpr Word kAllValues = 0x7'0f3'c91'e5a'28d'4b6;
    std::vector<double> errors;
    while (errors.size() < 64) {
        const auto more = errors_of(Squashed::of(keys.server, keys.integer(kAllValues, 64)), kAllValues);
        errors.insert(errors.end(), more.begin(), more.end());
    }
    const double derived = std::log2(noise::squash()) / 2;
    fmt::print("a squash leaves 2^{:.2f}, against a derived 2^{:.2f}\n", deviation_log2(errors), derived);
    // So many samples miss a deviation by 0.13 of a bit.
    EXPECT_THAT(deviation_log2(errors), testing::AllOf(testing::Lt(derived + 0.55), testing::Gt(derived - 1)));
}

TEST(Squash, StaysWithinItsBounds) {
    const double too_noisy = noise::tail_log2(0x1p70, noise::squash());
    fmt::print("a squash's noise passes 2^70 with probability 2^{:.0f}, and it stops with 2^{:.0f}\n", too_noisy,
               noise::squash_stops_log2());
    EXPECT_LT(too_noisy, -128);
    EXPECT_LT(noise::squash_stops_log2(), -128);
}

TEST(Squash, GivesTheSameBytesOnOneCore) {
    const auto& keys = Keys::shared();
    const auto value = keys.integer(0x2b7, 10);
    const auto bytes = [&] { return to_bytes(Squashed::of(keys.server, value).bytes()); };
    EXPECT_TRUE(tbb::task_arena{1}.execute(bytes) == bytes());
}

TEST(Squash, GivesAValueTheSameBytesBesideValuesOfOtherWidths) {
    const auto& keys = Keys::shared();
    const std::vector values{keys.integer(0x2b7, 10), Integer{}, keys.integer(2, 2)};
    const auto all = Squashed::of_each(keys.server, values);
    for (std::size_t i = 0; i < values.size(); ++i)
        EXPECT_TRUE(std::ranges::equal(all.at(i).bytes(), Squashed::of(keys.server, values[i]).bytes())) << i;
}

TEST(Squash, LeavesAPublicValueWithNoMaskOrNoise) {
    const auto squashed = Squashed::of(Keys::shared().server, trivial(Bytes{0xf0}, 8));
    EXPECT_THAT(errors_of(squashed, 0xf0), testing::ElementsAre(0, 0));
    EXPECT_TRUE(std::ranges::all_of(squashed.mask(1), std::logical_not{}));
}

TEST(Squash, StopsWhereProductsDoNotRoundToExactOnes) {
    const auto& keys = Keys::shared();
    const auto value = keys.integer(9, 4);
    // A way of rounding belongs to its thread, and an arena takes it from the thread that starts it.
    const auto squash_rounding_upward = [&] {
        ASSERT_EQ(std::fesetround(FE_UPWARD), 0);
        tbb::task_arena{1}.execute([&] { (void)Squashed::of(keys.server, value); });
    };
    const auto error = test::error_of([&] { std::async(std::launch::async, squash_rounding_upward).get(); });
    EXPECT_THAT(error.what(), testing::HasSubstr("products are exact"));
}

}  // namespace
}  // namespace bioeth::fhe
