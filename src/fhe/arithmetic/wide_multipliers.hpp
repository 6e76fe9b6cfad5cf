#pragma once

#include "core/owned.hpp"
#include "fhe/arithmetic/bands.hpp"
#include "fhe/arithmetic/gadgets.hpp"
#include "fhe/arithmetic/ring.hpp"

namespace bioeth::fhe {

/// A GLWE under the squashed key: two mask polynomials and a body, modulo 2^128.
struct WideGlwe {
    static constexpr std::size_t kPolynomials = SHIM_SQUASHED_SIZE / kRingSize + 1;
    static constexpr unsigned kLowScaleLog = 32;

    /// A coefficient is high * 2^64 + low * 2^32, where low has a sign and room to grow. So sums need no carries.
    /// Bits below 2^32 are not kept: a product's noise is far above them.
    struct alignas(64) Coefficients {
        std::array<Word, kRingSize> high;
        std::array<Word, kRingSize> low;

        [[nodiscard]] Wide at(std::size_t degree) const {
            return (Wide{high[degree]} << 64) +
                   (static_cast<Wide>(static_cast<std::int64_t>(low[degree])) << kLowScaleLog);
        }
    };

    std::vector<Coefficients> polynomials = std::vector<Coefficients>(kPolynomials);
};

/// GGSWs under the squashed key, kept as spectra. docs/bootstraps.md explains how doubles multiply words so wide.
class WideMultipliers {
public:
    static constexpr std::size_t kRows = kSquashing.levels * WideGlwe::kPolynomials;
    static constexpr std::size_t kWordsOfEach = kRows * WideGlwe::kPolynomials * kRingSize;
    /// Far above the errors that occur, and far enough below 1/2 that no wrong rounding goes unnoticed.
    static constexpr double kLargestError = 1.0 / 8;

    explicit WideMultipliers(std::size_t count);

    /// `rows` holds a GLWE for each polynomial of each level, finest first. Many threads may set different keys at
    /// once.
    void set(std::size_t index, std::span<const Wide> rows);
    /// The external product. `factor` may not be `sum`. Returns the FFT's largest error in the parts that must be
    /// exact, where an error of 1/2 would spoil the result.
    [[nodiscard]] double add_product(std::size_t index, const WideGlwe& factor, WideGlwe& sum) const;

private:
    [[nodiscard]] Band* spectra_of(std::size_t index) const;

    std::size_t count_;
    /// By key, then by band, then by the polynomial of a row, then by row, then by limb.
    Allocated<Band> spectra_;
};

}  // namespace bioeth::fhe
