#pragma once

#include "fhe/ciphertext.hpp"
#include "fhe/shim.hpp"

namespace bioeth::fhe {

using Polynomial = std::span<const Word, kRingSize>;

[[nodiscard]] inline std::span<Word, kRingSize> mask_of(Glwe& glwe) {
    return std::span{glwe.words}.first<kRingSize>();
}

[[nodiscard]] inline std::span<Word, kRingSize> body_of(Glwe& glwe) {
    return std::span{glwe.words}.last<kRingSize>();
}

/// Moves coefficient `degree`, which is below the ring's size, to the constant term.
[[nodiscard]] Glwe rotated(const Glwe& glwe, std::size_t degree);
/// Writes p(X^power), for an odd power.
void substitute(Polynomial polynomial, std::size_t power, std::span<Word, kRingSize> out);

/// The constant term of a GLWE under the compute key.
[[nodiscard]] Block constant_block(const Glwe& glwe);
/// The constant term of a GLWE under the table key, which is the input key reversed.
[[nodiscard]] InputLwe constant_input(const Glwe& glwe);

/// An encrypted multiplier of GLWE ciphertexts.
class Ggsw {
public:
    /// `rows` holds a mask row and then a body row for each level, finest first.
    Ggsw(std::span<const Glwe> rows, ShimGadget gadget);

    void add_product(Glwe& sum, const Glwe& factor) const;
    /// For an encrypted bit: `if_zero` or `if_one`.
    [[nodiscard]] Glwe choose(Glwe if_zero, Glwe if_one) const;

private:
    Owned<ShimGgsw, shim_ggsw_free> ggsw_;
};

}  // namespace bioeth::fhe
