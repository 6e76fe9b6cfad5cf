#pragma once

#include "fhe/arithmetic/ciphertext.hpp"

namespace bioeth::fhe {

/// A GLWE's mask and body.
constexpr std::size_t kParts = 2;

using Polynomial = std::span<const Word, kRingSize>;

[[nodiscard]] inline std::span<Word, kRingSize> mask_of(Glwe& glwe) {
    return std::span{glwe.words}.first<kRingSize>();
}

[[nodiscard]] inline std::span<Word, kRingSize> body_of(Glwe& glwe) {
    return std::span{glwe.words}.last<kRingSize>();
}

/// Moves coefficient `degree`, which is below the ring's size, to the constant term.
[[nodiscard]] Glwe rotated(const Glwe& glwe, std::size_t degree);
/// Writes what a polynomial gains when it is multiplied by X^degree, for a degree below twice the ring's size.
void write_gain_of_turn(Polynomial polynomial, std::size_t degree, std::span<Word, kRingSize> out);
/// Writes p(X^power), for an odd power.
void substitute(Polynomial polynomial, std::size_t power, std::span<Word, kRingSize> out);

/// The constant term of a GLWE under the compute key.
[[nodiscard]] Block constant_block(const Glwe& glwe);
/// The constant term of a GLWE under the table key, which is the input key reversed.
[[nodiscard]] InputLwe constant_input(const Glwe& glwe);

}  // namespace bioeth::fhe
