#pragma once

#include "fhe/arithmetic/ciphertext.hpp"

namespace bioeth::fhe {

/// The word as the nearest multiple of its `bits`-th bit from the top, in those units.
template <typename Number>
Number rounded(Number word, std::size_t bits) {
    return ((word >> (8 * sizeof(Number) - 1 - bits)) + 1) >> 1;
}

/// From minus to plus half the base. Levels count from the coarsest.
template <typename Number>
Number digit_at(Number word, ShimGadget gadget, std::size_t level) {
    return rounded(word, gadget.base_log * (level + 1)) - (rounded(word, gadget.base_log * level) << gadget.base_log);
}

/// An external product in exact arithmetic. `row_of` gives the row of a level, counted from the coarsest, and of one of
/// the factor's polynomials.
template <typename Number>
void add_by_schoolbook(std::span<Number> sum, const auto& row_of, ShimGadget gadget, std::span<const Number> factor) {
    for (std::size_t place = 0; place < factor.size(); ++place) {
        const auto degree = place % kRingSize;
        for (std::size_t level = 0; level < gadget.levels; ++level) {
            const Number digit = digit_at(factor[place], gadget, level);
            for (std::size_t start = 0; start < sum.size(); start += kRingSize) {
                const Number* from = row_of(level, place / kRingSize).data() + start;
                Number* to = sum.data() + start;
                for (std::size_t i = 0; i < kRingSize - degree; ++i) to[degree + i] += digit * from[i];
                for (auto i = kRingSize - degree; i < kRingSize; ++i) to[degree + i - kRingSize] -= digit * from[i];
            }
        }
    }
}

}  // namespace bioeth::fhe
