#pragma once

#include "fhe/arithmetic/pieces.hpp"
#include "fhe/arithmetic/ring.hpp"

// The FFT of polynomials modulo X^2048 + 1. Every rounding is spelled out, so that all processors give the same bytes.
// A query is mostly transforms, and the library's is slower there: it needs the digits written out first, and leaves
// real and imaginary parts interleaved.

namespace bioeth::fhe {

/// The bands of one spectrum, which lie `stride` apart among those of others.
struct SpectrumPlace {
    Band* first;
    std::size_t stride;
};

/// A digit of `bits` bits that lies `depth` bits below the top of a word, rounded by the bits under it. Those of all
/// levels add up to the word, rounded at the last. Each depends on the word alone.
struct DigitPlace {
    unsigned depth;
    unsigned bits;
};

using Numbers = std::array<double, kRingSize>;

void transform_numbers(const Numbers& numbers, SpectrumPlace out);
/// As a number, a word is a fraction of 2^64.
void transform_words(Polynomial words, SpectrumPlace out);

// A product starts and ends with those below. pieces.hpp has the steps between.

void cut_digits(Polynomial words, DigitPlace place, Pieces& out);

/// For products of words and digits.
void add_joined_words(const Pieces& products, std::span<Word, kRingSize> sum);
/// Adds the nearest whole numbers, times 2^shift. Returns how far the farthest was, where what is not a number counts
/// as infinitely far.
[[nodiscard]] double add_joined_whole(const Pieces& products, unsigned shift, std::span<Word, kRingSize> sum);
/// Adds the nearest whole numbers to `wholes`, and what is left, in units of 2^-fraction_bits, to `fractions`.
void add_joined_parts(const Pieces& products, unsigned fraction_bits, std::span<Word, kRingSize> wholes,
                      std::span<Word, kRingSize> fractions);

}  // namespace bioeth::fhe
