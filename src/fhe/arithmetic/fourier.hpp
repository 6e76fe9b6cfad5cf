#pragma once

#include "fhe/arithmetic/bands.hpp"
#include "fhe/arithmetic/lanes.hpp"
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

template <std::size_t Width>
struct Complex {
    Doubles<Width> real;
    Doubles<Width> imaginary;

    static Complex of(const Band& band, std::size_t lane) {
        return {load<Width>(&band.real[lane]), load<Width>(&band.imaginary[lane])};
    }

    void store_in(Band& band, std::size_t lane) const {
        store(real, &band.real[lane]);
        store(imaginary, &band.imaginary[lane]);
    }

    /// Each rounding is spelled out, so that every processor gives the same bytes.
    void add_product(const Complex& a, const Complex& b) {
        real = fused(-a.imaginary, b.imaginary, fused(a.real, b.real, real));
        imaginary = fused(a.imaginary, b.real, fused(a.real, b.imaginary, imaginary));
    }
};

/// A digit of `bits` bits that lies `depth` bits below the top of a word, rounded by the bits under it. Those of all
/// levels add up to the word, rounded at the last. Each depends on the word alone.
struct DigitPlace {
    unsigned depth;
    unsigned bits;
};

using Numbers = std::array<double, kRingSize>;

/// Only the widest vectors can convert between doubles and words at once. But doubles near this one are whole numbers,
/// which count on as their bits do.
constexpr double kWholeNumbers = 0x1.8p52;

void transform_numbers(const Numbers& numbers, SpectrumPlace out);
/// As a number, a word is a fraction of 2^64.
void transform_words(Polynomial words, SpectrumPlace out);
void transform_digits(Polynomial words, DigitPlace place, SpectrumPlace out);

/// For a sum of products, each of a spectrum of numbers and one of digits.
void transform_back(SpectrumPlace products, Numbers& out);
/// The same for words and digits.
void add_transformed_back(SpectrumPlace products, std::span<Word, kRingSize> sum);

}  // namespace bioeth::fhe
