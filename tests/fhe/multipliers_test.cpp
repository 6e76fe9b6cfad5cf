#include "fhe/arithmetic/multipliers.hpp"

#include <gtest/gtest.h>

#include <random>

#include "fhe/arithmetic/wide_multipliers.hpp"
#include "measured_noise.hpp"
#include "noise_model.hpp"
#include "schoolbook.hpp"

namespace bioeth::fhe {
namespace {

template <typename Number>
std::vector<Number> random_numbers(std::size_t count, std::mt19937_64& random) {
    std::vector<Number> numbers(count);
    for (auto& number : numbers) number = static_cast<Number>(Wide{random()} << 64) + random();
    return numbers;
}

/// For rows that lie finest level first.
template <typename Number>
std::vector<Number> exact_product(const std::vector<Number>& rows, ShimGadget gadget,
                                  const std::vector<Number>& factor) {
    const auto polynomials = factor.size() / kRingSize;
    std::vector<Number> product(rows.size() / gadget.levels / polynomials);
    const auto row = [&](std::size_t level, std::size_t polynomial) {
        return std::span{rows}.subspan(((gadget.levels - 1 - level) * polynomials + polynomial) * product.size());
    };
    add_by_schoolbook<Number>(product, row, gadget, factor);
    return product;
}

TEST(Multipliers, ErrNoMoreThanTheDerivationAllows) {
    std::mt19937_64 random;
    for (const auto& [gadget, polynomials] : {std::pair{kComputeBootstrap, kParts}, std::pair{kTableBootstrap, kParts},
                                              std::pair{kRingSwitch, std::size_t{1}}}) {
        Multipliers keys{2, gadget, polynomials};
        const auto rows = random_numbers<Word>(keys.words_of_each(), random);
        keys.set(1, rows);
        keys.set(0, random_numbers<Word>(keys.words_of_each(), random));
        const auto factor = random_numbers<Word>(polynomials * kRingSize, random);
        Glwe errors;
        keys.add_product(1, factor, errors);
        errors -= Glwe{exact_product(rows, gadget, factor)};
        std::vector<double> in_words;
        for (const auto word : errors.words) in_words.push_back(static_cast<double>(static_cast<std::int64_t>(word)));
        const auto in_the_phase = mean_square(in_words) * (1 + noise::kKeyNorm);
        fmt::print("digits of {} bits: an error of 2^{:.2f} in the phase, where the library's fit has 2^{:.2f}\n",
                   gadget.base_log, std::log2(in_the_phase) / 2, std::log2(noise::fft_of_library(gadget)) / 2);
        EXPECT_LT(in_the_phase, noise::fft(gadget)) << gadget.base_log;
    }
}

struct WideErrors {
    /// The mean square, in a word.
    double of_result;
    double largest_of_exact_parts;
};

WideErrors errors_of_product(const std::vector<Wide>& rows, const WideGlwe& factor) {
    constexpr std::size_t kWords = WideGlwe::kPolynomials * kRingSize;
    const auto word_of = [](const WideGlwe& glwe, std::size_t i) {
        return glwe.polynomials[i / kRingSize].at(i % kRingSize);
    };
    std::vector<Wide> words(kWords);
    for (std::size_t i = 0; i < kWords; ++i) words[i] = word_of(factor, i);
    const auto exact = exact_product(rows, kSquashing, words);
    WideMultipliers keys{1};
    keys.set(0, rows);
    auto sum = factor;
    const auto largest = keys.add_product(0, factor, sum);
    std::vector<double> errors(kWords);
    for (std::size_t i = 0; i < kWords; ++i)
        errors[i] = static_cast<double>(static_cast<__int128_t>(word_of(sum, i) - words[i] - exact[i]));
    return {mean_square(errors), largest};
}

void expect_derived_errors(const WideErrors& errors) {
    fmt::print("an error of 2^{:.2f} in a word, and at most 2^{:.2f} in the exact parts\n",
               std::log2(errors.of_result) / 2, std::log2(errors.largest_of_exact_parts));
    EXPECT_LT(errors.of_result, noise::kWideProductError);
    EXPECT_GT(errors.largest_of_exact_parts, 0);
    // The largest of 24,576 is over four deviations, and it lies on a coarse grid.
    EXPECT_LT(errors.largest_of_exact_parts, 5 * std::sqrt(noise::kExactPartError));
}

TEST(WideMultipliers, MultiplyAsExactArithmeticDoes) {
    std::mt19937_64 random;
    WideGlwe factor;
    for (auto& [high, low] : factor.polynomials) {
        std::ranges::generate(high, std::ref(random));
        // Of both signs, and as far past their 32 bits as a whole rotation can take them.
        std::ranges::generate(low, [&] { return static_cast<Word>(static_cast<std::int64_t>(random()) >> 21); });
    }
    expect_derived_errors(errors_of_product(random_numbers<Wide>(WideMultipliers::kWordsOfEach, random), factor));
}

TEST(WideMultipliers, StayExactOnTheLargestDigits) {
    std::mt19937_64 random;
    WideGlwe factor;
    for (auto& [high, low] : factor.polynomials) {
        high.fill(0x7ff'7ff'7ff'7ff'7ff'7);
        low.fill(0xff00'0000);
    }
    const auto rows = random_numbers<Wide>(WideMultipliers::kWordsOfEach, random);
    expect_derived_errors(errors_of_product(rows, factor));
    // And with either sign.
    for (auto& [high, low] : factor.polynomials) {
        for (std::size_t i = 0; i < kRingSize; ++i) {
            if (random() % 2 == 0) continue;
            high[i] = -high[i];
            low[i] = -low[i];
        }
    }
    expect_derived_errors(errors_of_product(rows, factor));
}

// Only a key that is not random can have sums so large.
TEST(WideMultipliers, ReportAnErrorThatStopsASquashWhereSumsAreTooLargeToRound) {
    WideGlwe factor;
    for (auto& polynomial : factor.polynomials) polynomial.high.fill(0x7ff'7ff'7ff'7ff'7ff'7);
    const std::vector rows(WideMultipliers::kWordsOfEach, Wide{0x2ab'cdef} << 101);
    EXPECT_GE(errors_of_product(rows, factor).largest_of_exact_parts, WideMultipliers::kLargestError);
    EXPECT_LE(WideMultipliers::kLargestError, 0.25);
}

}  // namespace
}  // namespace bioeth::fhe
