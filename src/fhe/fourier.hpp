#pragma once

#include "fhe/gate.hpp"

// The FFT of a Gate's polynomials, modulo X^2048 + 1. Every rounding is spelled out, so that all processors give the
// same bytes. A large lookup is mostly transforms, and the library's is slower there: it needs the digits written out
// first, and leaves real and imaginary parts interleaved.

namespace bioeth::fhe {

constexpr std::size_t kBands = kRingSize / 2 / Gate::Band::kWidth;

/// The bands of one spectrum, which lie `stride` apart among those of others.
struct Spectrum {
    Gate::Band* first;
    std::size_t stride;
};

/// A digit of `bits` bits that lies `depth` bits below the top of a word, rounded by the bits under it. Those of all
/// levels add up to the word, rounded at the last. Each depends on the word alone.
struct DigitPlace {
    unsigned depth;
    unsigned bits;
};

void transform_words(Polynomial words, Spectrum out);
void transform_digits(Polynomial words, DigitPlace place, Spectrum out);
/// For a sum of products, each of a spectrum of words and one of digits.
void add_transformed_back(Spectrum products, std::span<Word, kRingSize> sum);

}  // namespace bioeth::fhe
