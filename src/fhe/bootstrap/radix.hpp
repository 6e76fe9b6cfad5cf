#pragma once

#include "fhe/bootstrap/server_key.hpp"

namespace bioeth::fhe {

/// An encrypted unsigned integer as digits, lowest first. Digits that are publicly zero are left off the top, so
/// neither operations nor decryption pay for them.
using Integer = std::vector<Block>;

/// A public number, given big-endian, modulo 2^bits.
[[nodiscard]] Integer trivial(ByteView number, unsigned bits);
[[nodiscard]] Integer cast_input(const ServerKey& key, std::span<const InputLwe> digits);
/// The value modulo 2^bits.
[[nodiscard]] Integer truncated(const ServerKey& key, Integer value, unsigned bits);

/// As one value, the first lowest, in which each has the whole digits of `bits` bits.
[[nodiscard]] Integer side_by_side(std::vector<Integer> numbers, unsigned bits);

/// Arithmetic is modulo 2^bits, and a comparison gives 0 or 1. Both operands are below 2^bits.
/// Shifts and rotations take their amount modulo `bits`, which is then a power of two.
[[nodiscard]] Integer binary(const ServerKey& key, ShimOperation operation, unsigned bits, const Integer& left,
                             const Integer& right);
/// `condition` is 0 or 1.
[[nodiscard]] Integer select(const ServerKey& key, const Integer& condition, const Integer& if_true,
                             const Integer& if_false);
/// Uniform below 2^bits and known to nobody, yet the same for the same seed.
[[nodiscard]] Integer oblivious_random(const ServerKey& key, ByteView seed, unsigned bits);

}  // namespace bioeth::fhe
