#include "fhe/arithmetic/wide_multipliers.hpp"

#include "fhe/arithmetic/fourier.hpp"
#include "fhe/arithmetic/huge_pages.hpp"

// A key's word is cut into three signed limbs, and a factor's digit into two halves. An upper limb times a half is so
// small that its sum rounds to the exact whole number. The lowest limb is too wide for that, but its error stays below
// the noise.

namespace bioeth::fhe {
namespace {

using Coefficients = WideGlwe::Coefficients;

constexpr auto kRows = WideMultipliers::kRows;
constexpr auto kPolynomials = WideGlwe::kPolynomials;

constexpr std::size_t kLimbs = 3;
constexpr std::array<unsigned, kLimbs + 1> kLimbEdges{0, 74, 101, 128};
constexpr std::size_t kHalves = 2;
constexpr unsigned kHalfBits = kSquashing.base_log / kHalves;

/// For each polynomial: the lowest limb times whole digits, and then each upper limb times each half.
constexpr std::size_t kProducts = 1 + (kLimbs - 1) * kHalves;
constexpr std::size_t kKeySpectra = kPolynomials * kRows * kLimbs;

/// Kept between calls, since new memory would cost more than the arithmetic.
struct Scratch {
    /// By band, then by row, then the low and the high half.
    std::array<Band, kBands * kRows * kHalves> digits;
    /// By polynomial, then by band, then by product.
    std::array<Band, kPolynomials * kBands * kProducts> products;
    std::array<Word, kRingSize> top;
    std::array<Word, kRingSize> last;
    Numbers numbers;
};

/// The lowest limb counts in units of 2^64, and the others are whole numbers.
std::array<double, kLimbs> limbs_of(Wide word) {
    std::array<double, kLimbs> limbs{};
    for (std::size_t limb = 0; limb < kLimbs; ++limb) {
        const auto bits = kLimbEdges[limb + 1] - kLimbEdges[limb];
        const auto at_top = static_cast<__int128_t>(word << (128 - bits));
        // A double keeps fewer than 64 bits of a limb.
        const auto top = static_cast<double>(static_cast<std::int64_t>(at_top >> 64));
        limbs[limb] = top * 0x1p-64 * static_cast<double>(bit(limb == 0 ? bits - 64 : bits));
        word = (word >> bits) + (at_top < 0 ? 1 : 0);
    }
    return limbs;
}

/// A word has room for all halves of a coefficient but the last, which gets a word of its own.
BIOETH_VECTORISED void write_top_bits(const Coefficients& from, Word* __restrict top, Word* __restrict last) {
    constexpr unsigned kBitsAboveLast = (kHalves * kSquashing.levels - 1) * kHalfBits;
    constexpr unsigned kLowBits = 64 - WideGlwe::kLowScaleLog;
    for (std::size_t i = 0; i < kRingSize; ++i) {
        top[i] = from.high[i] + static_cast<Word>(static_cast<std::int64_t>(from.low[i]) >> kLowBits);
        last[i] = top[i] << kBitsAboveLast | from.low[i] << WideGlwe::kLowScaleLog >> (64 - kBitsAboveLast);
    }
}

void transform_halves(const WideGlwe& factor, Scratch& scratch) {
    for (std::size_t polynomial = 0; polynomial < kPolynomials; ++polynomial) {
        write_top_bits(factor.polynomials[polynomial], scratch.top.data(), scratch.last.data());
        constexpr unsigned kAll = kHalves * kSquashing.levels;
        for (unsigned below = 0; below < kAll; ++below) {
            const auto row = below / kHalves * kPolynomials + polynomial;
            const DigitPlace place{below == 0 ? 0 : (kAll - 1 - below) * kHalfBits, kHalfBits};
            transform_digits(below == 0 ? scratch.last : scratch.top, place,
                             {&scratch.digits[row * kHalves + below % kHalves], kRows * kHalves});
        }
    }
}

/// Some lanes of one band, for one polynomial of the result.
template <std::size_t Width>
void multiply_lanes(const Band* key, const Band* digits, std::size_t lane, Band* products) {
    using Number = Complex<Width>;
    const auto half_base = repeated<Width>(bit(kHalfBits));
    std::array<Number, kProducts> sums{};
#pragma GCC unroll 1
    for (std::size_t row = 0; row < kRows; ++row, key += kLimbs, digits += kHalves) {
        const auto low = Number::of(digits[0], lane);
        const auto high = Number::of(digits[1], lane);
#pragma GCC unroll 2
        for (std::size_t limb = 1; limb < kLimbs; ++limb) {
            sums[kHalves * limb - 1].add_product(Number::of(key[limb], lane), low);
            sums[kHalves * limb].add_product(Number::of(key[limb], lane), high);
        }
        const Number whole{fused(high.real, half_base, low.real), fused(high.imaginary, half_base, low.imaginary)};
        sums[0].add_product(Number::of(key[0], lane), whole);
    }
#pragma GCC unroll 5
    for (std::size_t i = 0; i < kProducts; ++i) sums[i].store_in(products[i], lane);
}

[[gnu::flatten]] BIOETH_VECTORISED void multiply(const Band* key, const Band* digits, Band* __restrict products) {
    with_widest_lanes([&]<std::size_t Width>() {
        for (std::size_t band = 0; band < kBands; ++band, digits += kRows * kHalves) {
            for (std::size_t polynomial = 0; polynomial < kPolynomials; ++polynomial, key += kRows * kLimbs) {
                for (std::size_t lane = 0; lane < Band::kWidth; lane += Width)
                    multiply_lanes<Width>(key, digits, lane, products + (polynomial * kBands + band) * kProducts);
            }
        }
    });
}

/// Adds the nearest whole numbers, times 2^shift, and leaves the fractions in `numbers`.
BIOETH_VECTORISED void add_whole_parts(Numbers& __restrict numbers, unsigned shift, Word* __restrict sum) {
    for (std::size_t i = 0; i < kRingSize; ++i) {
        const auto raised = numbers[i] + kWholeNumbers;
        sum[i] += (std::bit_cast<Word>(raised) - std::bit_cast<Word>(kWholeNumbers)) << shift;
        numbers[i] -= raised - kWholeNumbers;
    }
}

/// Of `numbers` and `so_far`. What is not a number counts as the largest.
BIOETH_VECTORISED double largest_magnitude(const Numbers& numbers, double so_far) {
    // Positive doubles are in the order of their bits, which the compiler may compare in any order.
    auto largest = std::bit_cast<std::int64_t>(so_far);
    for (const auto number : numbers) largest = std::max(largest, std::bit_cast<std::int64_t>(std::abs(number)));
    return std::bit_cast<double>(largest);
}

void add_products_back(Band* products, Numbers& numbers, Coefficients& sum, double& error) {
    transform_back({products, kProducts}, numbers);
    add_whole_parts(numbers, 0, sum.high.data());
    for (auto& fraction : numbers) fraction *= bit(64 - WideGlwe::kLowScaleLog);
    add_whole_parts(numbers, 0, sum.low.data());

    for (unsigned exact = 0; exact + 1 < kProducts; ++exact) {
        transform_back({products + 1 + exact, kProducts}, numbers);
        add_whole_parts(numbers, kLimbEdges[1 + exact / kHalves] + exact % kHalves * kHalfBits - 64, sum.high.data());
        error = largest_magnitude(numbers, error);
    }
}

}  // namespace

WideMultipliers::WideMultipliers(std::size_t count)
    : count_{count}, spectra_{in_huge_pages<Band>(count * kBands * kKeySpectra)} {}

Band* WideMultipliers::spectra_of(std::size_t index) const {
    ensure(index < count_, "there is such a key");
    return spectra_.get() + index * kBands * kKeySpectra;
}

void WideMultipliers::set(std::size_t index, std::span<const Wide> rows) {
    ensure(rows.size() == kWordsOfEach, "a key has all its rows");
    std::array<Numbers, kLimbs> limbs{};
    for (std::size_t i = 0; i < kRows * kPolynomials; ++i) {
        for (std::size_t degree = 0; degree < kRingSize; ++degree) {
            const auto cut = limbs_of(rows[i * kRingSize + degree]);
            for (std::size_t limb = 0; limb < kLimbs; ++limb) limbs[limb][degree] = cut[limb];
        }
        Band* first = spectra_of(index) + (i % kPolynomials * kRows + i / kPolynomials) * kLimbs;
        for (std::size_t limb = 0; limb < kLimbs; ++limb) transform_numbers(limbs[limb], {first + limb, kKeySpectra});
    }
}

double WideMultipliers::add_product(std::size_t index, const WideGlwe& factor, WideGlwe& sum) const {
    // On the heap, so that only threads that squash pay for it.
    thread_local const auto scratch = std::make_unique<Scratch>();
    transform_halves(factor, *scratch);
    multiply(spectra_of(index), scratch->digits.data(), scratch->products.data());
    double error = 0;
    for (std::size_t i = 0; i < kPolynomials; ++i)
        add_products_back(&scratch->products[i * kBands * kProducts], scratch->numbers, sum.polynomials[i], error);
    return error;
}

}  // namespace bioeth::fhe
