#pragma once

#include "fhe/arithmetic/bands.hpp"
#include "fhe/arithmetic/ring.hpp"

namespace bioeth::fhe {

/// An encrypted bit that multiplies GLWE ciphertexts: a GGSW, whose many products can share their transforms.
class Gate {
public:
    static constexpr std::size_t kLevels = 4;

    /// `rows` holds a mask row and then a body row for each level, coarsest first.
    Gate(std::span<const Glwe> rows, ShimGadget gadget);

    /// Adds each gate's bit times its factor, shifted by `shifts[i]`, to `sums[i]`. Each sum is transformed back once.
    /// Shifts that lie whole levels apart share the transforms of a factor's digits.
    static void add_products(std::span<const Gate> gates, std::span<const Glwe> factors,
                             std::span<const unsigned> shifts, std::span<Glwe> sums);

    /// `if_zero` or `if_one`.
    [[nodiscard]] Glwe choose(Glwe if_zero, Glwe if_one) const;

private:
    unsigned base_log_;
    /// By band, then by row, then the row's mask and body.
    std::vector<Band> spectra_;
};

}  // namespace bioeth::fhe
