#pragma once

#include "core/owned.hpp"
#include "fhe/arithmetic/bands.hpp"
#include "fhe/arithmetic/ring.hpp"

namespace bioeth::fhe {

/// Keys that multiply the digits of polynomials, kept as spectra. With a row for a GLWE's mask and one for its body,
/// such a key is a GGSW. With the first alone, it is a key switch.
class Multipliers {
public:
    /// Room for `count` keys, which each have a row for so many polynomials at each level.
    Multipliers(std::size_t count, ShimGadget gadget, std::size_t polynomials);

    /// `rows` holds the GLWEs of each level, finest first. Many threads may set different keys at once.
    void set(std::size_t index, std::span<const Word> rows);
    /// The external product. `factor` holds the polynomials, and may not overlap `sum`.
    void add_product(std::size_t index, std::span<const Word> factor, std::span<Word, kParts * kRingSize> sum) const;
    void add_product(std::size_t index, std::span<const Word> factor, Glwe& sum) const {
        add_product(index, factor, std::span{sum.words}.first<kParts * kRingSize>());
    }

    [[nodiscard]] std::size_t words_of_each() const { return rows_ * kParts * kRingSize; }

private:
    [[nodiscard]] Band* spectra_of(std::size_t index) const;

    std::size_t count_;
    ShimGadget gadget_;
    std::size_t rows_;
    /// By key, then by band, then by row, then the row's mask and body.
    Allocated<Band> spectra_;
};

}  // namespace bioeth::fhe
