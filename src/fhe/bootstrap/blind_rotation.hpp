#pragma once

#include "fhe/arithmetic/multipliers.hpp"

// A blind rotation divides a polynomial by X to the top 12 bits of a small LWE's phase. It turns the polynomial back by
// the body, and then forward by each word of the mask whose key bit is set.

namespace bioeth::fhe {

/// So many rotations share one reading of their key. More would push one another out of the cache.
constexpr std::size_t kMostRotations = 8;

/// The degree of each of those turns, by the library's centred rounding. Words that need no rounding stay as they are.
struct Turns {
    explicit Turns(const SmallLwe& lwe);

    std::size_t first = 0;
    std::array<std::size_t, kSmallSize> by_key_bit{};
};

/// Multiplies by X^degree.
void turn(std::span<Word, kRingSize> polynomial, std::size_t degree);

/// A bootstrap's 16 entries as a polynomial. Rotated by a phase near i * 2^59, its constant term is entry i times 2^59.
[[nodiscard]] Glwe table_polynomial(const std::array<std::uint8_t, 16>& table);

/// `key` has a GGSW for each bit of the small key, and is read once for all.
void rotate_blindly(const Multipliers& key, std::span<const SmallLwe> lwes, std::span<Glwe> accumulators);

}  // namespace bioeth::fhe
