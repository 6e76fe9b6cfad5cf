#pragma once

#include "ceremony/sharing.hpp"
#include "fhe/arithmetic/ciphertext.hpp"
#include "fhe/arithmetic/shim.hpp"

namespace bioeth::ceremony {

/// Adds `factor` times the product of two polynomials of the sum's size, modulo X^size + 1.
template <typename Word>
void add_product(std::span<Word> sum, Word factor, const Word* left, const Word* right) {
    Words<Word> product(sum.size());
    if constexpr (std::is_same_v<Word, fhe::Wide>) {
        fhe::check(shim_product_128(sum.size(), left, right, product.data()));
    } else {
        ensure(sum.size() == fhe::kRingSize, "narrow polynomials have the ring's size");
        fhe::check(shim_product_64(left, right, product.data()));
    }
    add_times<Word>(sum, factor, product);
}

/// What a gadget scales a message by at this level. The finest comes first, as the library stores them.
template <typename Word>
[[nodiscard]] constexpr Word scale_at(ShimGadget gadget, std::size_t level) {
    return Word{1} << (8 * sizeof(Word) - gadget.base_log * (gadget.levels - level));
}

}  // namespace bioeth::ceremony
