#pragma once

#include <array>

#include "fhe/arithmetic/ciphertext.hpp"

// A polynomial's spectrum, cut into bands. Products work band by band, so the same band of many spectra lies together.

namespace bioeth::fhe {

/// Eight frequencies of a spectrum, laid out for vector instructions.
struct alignas(64) Band {
    static constexpr std::size_t kWidth = 8;
    std::array<double, kWidth> real;
    std::array<double, kWidth> imaginary;
};

constexpr std::size_t kBands = kRingSize / 2 / Band::kWidth;

}  // namespace bioeth::fhe
