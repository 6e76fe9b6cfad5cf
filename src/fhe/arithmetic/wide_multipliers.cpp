#include "fhe/arithmetic/wide_multipliers.hpp"

#include "fhe/arithmetic/fourier.hpp"
#include "fhe/arithmetic/huge_pages.hpp"
#include "fhe/arithmetic/vectorised.hpp"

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
    /// By row, then the low and the high half. The products take their place on the way back.
    std::array<Pieces, kRows * kHalves> polynomials;
    /// Of one piece, in the same order.
    std::array<Piece, kRows * kHalves> digits;
    /// Of one piece: by polynomial, then by product.
    std::array<Piece, kPolynomials * kProducts> products;
    std::array<Word, kRingSize> top;
    std::array<Word, kRingSize> last;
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

void cut_halves(const WideGlwe& factor, Scratch& scratch) {
    for (std::size_t polynomial = 0; polynomial < kPolynomials; ++polynomial) {
        write_top_bits(factor.polynomials[polynomial], scratch.top.data(), scratch.last.data());
        constexpr unsigned kAll = kHalves * kSquashing.levels;
        for (unsigned below = 0; below < kAll; ++below) {
            const auto row = below / kHalves * kPolynomials + polynomial;
            const DigitPlace place{below == 0 ? 0 : (kAll - 1 - below) * kHalfBits, kHalfBits};
            cut_digits(below == 0 ? scratch.last : scratch.top, place,
                       scratch.polynomials[row * kHalves + below % kHalves]);
        }
    }
}

/// Some lanes of one band, for one polynomial of the result.
template <std::size_t Width>
void multiply_lanes(const Band* key, const Piece* digits, std::size_t point, Piece* products, Fetcher& fetcher) {
    using Number = Complex<Width>;
    const auto band = point / Band::kWidth;
    const auto lane = point % Band::kWidth;
    const auto half_base = repeated<Width>(bit(kHalfBits));
    std::array<Number, kProducts> sums{};
#pragma GCC unroll 1
    for (std::size_t row = 0; row < kRows; ++row, key += kLimbs, digits += kHalves) {
        if (lane == 0) fetcher.fetch<kLimbs>();
        const auto low = Number::of(digits[0].bands[band], lane);
        const auto high = Number::of(digits[1].bands[band], lane);
#pragma GCC unroll 2
        for (std::size_t limb = 1; limb < kLimbs; ++limb) {
            sums[kHalves * limb - 1].add_product(Number::of(key[limb], lane), low);
            sums[kHalves * limb].add_product(Number::of(key[limb], lane), high);
        }
        const Number whole{fused(high.real, half_base, low.real), fused(high.imaginary, half_base, low.imaginary)};
        sums[0].add_product(Number::of(key[0], lane), whole);
    }
#pragma GCC unroll 5
    for (std::size_t i = 0; i < kProducts; ++i) sums[i].store_in(products[i].bands[band], lane);
}

/// From the digits in the scratch's polynomials, to the products there.
void multiply_pieces(const Band* key, Scratch& scratch) {
    with_widest_lanes([key, &scratch, &roots = all_roots()]<std::size_t Width>() {
        auto& [polynomials, digits, products, top, last] = scratch;
        // Only just ahead. The transforms cannot hide the wait for so large a key: its fetches hold up their own reads.
        constexpr std::size_t kBandsAhead = 40;
        Fetcher fetcher{key, kBandsAhead};
        const Band* rows = key;
        for (std::size_t piece = 0; piece < kPieces; ++piece) {
            transform_pieces<Width>(piece, roots, polynomials, digits.data(), [] {});
            for (std::size_t band = 0; band < kPieceBands; ++band) {
                for (std::size_t i = 0; i < kPolynomials; ++i, rows += kRows * kLimbs) {
                    for (std::size_t lane = 0; lane < Band::kWidth; lane += Width)
                        multiply_lanes<Width>(rows, digits.data(), band * Band::kWidth + lane, &products[i * kProducts],
                                              fetcher);
                }
            }
            transform_pieces_back<Width>(piece, roots, products.data(), std::span{polynomials}.first(products.size()),
                                         [] {});
        }
    });
}

/// Returns the largest error in the exact ones.
double add_products_back(std::span<const Pieces> products, Coefficients& sum) {
    add_joined_parts(products[0], 64 - WideGlwe::kLowScaleLog, sum.high, sum.low);
    double error = 0;
    for (unsigned exact = 0; exact + 1 < kProducts; ++exact) {
        const auto shift = kLimbEdges[1 + exact / kHalves] + exact % kHalves * kHalfBits - 64;
        error = std::max(error, add_joined_whole(products[1 + exact], shift, sum.high));
    }
    return error;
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
    cut_halves(factor, *scratch);
    const auto products = std::span{scratch->polynomials}.first(kPolynomials * kProducts);
    multiply_pieces(spectra_of(index), *scratch);
    double error = 0;
    for (std::size_t i = 0; i < kPolynomials; ++i)
        error = std::max(error, add_products_back(products.subspan(i * kProducts, kProducts), sum.polynomials[i]));
    return error;
}

}  // namespace bioeth::fhe
