#include "fhe/arithmetic/gate.hpp"

#include <gtest/gtest.h>

#include <random>

#include "fhe/arithmetic/gadgets.hpp"
#include "schoolbook.hpp"

namespace bioeth::fhe {
namespace {

/// In a word. That is at most 2^44 in the phase, where a lookup's noise is above 2^50.
constexpr std::int64_t kMostError = std::int64_t{1} << 33;

std::vector<Glwe> random_rows(std::size_t count, std::mt19937_64& random) {
    std::vector<Glwe> rows(count);
    for (auto& row : rows) std::ranges::generate(row.words, std::ref(random));
    return rows;
}

void add_exact_product(Glwe& sum, const std::vector<Glwe>& rows, ShimGadget gadget, const Glwe& factor) {
    const auto row = [&](std::size_t level, std::size_t part) { return std::span{rows[kParts * level + part].words}; };
    add_by_schoolbook<Word>(sum.words, row, gadget, factor.words);
}

std::int64_t largest_difference(Glwe found, const Glwe& exact) {
    std::int64_t largest = 0;
    for (const auto word : (found -= exact).words)
        largest = std::max(largest, std::abs(static_cast<std::int64_t>(word)));
    return largest;
}

TEST(Gate, MultipliesAsExactArithmeticDoes) {
    std::mt19937_64 random;
    const auto rows = random_rows(2 * Gate::kLevels, random);
    const auto options = random_rows(2, random);
    auto change = options[1];
    change -= options[0];
    auto exact = options[0];
    add_exact_product(exact, rows, kSelector, change);
    EXPECT_LT(largest_difference(Gate{rows, kSelector}.choose(options[0], options[1]), exact), kMostError);
}

/// Of three sharing gates, under shifts that share digits and one that does not.
std::int64_t largest_error_of_sums(const std::function<std::vector<Glwe>(std::size_t count)>& make) {
    const auto factors = make(3);
    const std::array shifts{8U, 4U, 1U};
    auto sums = make(shifts.size());
    auto exact = sums;
    std::vector<Gate> gates;
    for (const auto& factor : factors) {
        const auto rows = make(2 * Gate::kLevels);
        gates.emplace_back(rows, kSharingSelector);
        for (std::size_t i = 0; i < shifts.size(); ++i)
            add_exact_product(exact[i], rows, kSharingSelector, factor.shifted(shifts[i]));
    }
    Gate::add_products(gates, factors, shifts, sums);
    std::int64_t largest = 0;
    for (std::size_t i = 0; i < shifts.size(); ++i) largest = std::max(largest, largest_difference(sums[i], exact[i]));
    return largest;
}

TEST(Gate, SharesTransformsAmongShifts) {
    std::mt19937_64 random;
    EXPECT_LT(largest_error_of_sums([&](std::size_t count) { return random_rows(count, random); }), kMostError);
}

// All terms of a product then have one sign. The first word's digits are all 7, and the second's 8 and -8 in turn.
TEST(Gate, StaysAccurateOnTheLargestProducts) {
    for (const Word word : {0x7777'7777'7777'7777, 0x7878'7878'7878'7878}) {
        const Glwe row{std::vector(2 * kRingSize, word)};
        EXPECT_LT(largest_error_of_sums([&](std::size_t count) { return std::vector(count, row); }), kMostError);
    }
}

}  // namespace
}  // namespace bioeth::fhe
