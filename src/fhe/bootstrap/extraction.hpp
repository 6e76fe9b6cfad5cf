#pragma once

#include "fhe/bootstrap/radix.hpp"

namespace bioeth::fhe {

/// Where a number of odd width fills its word, the last window has the number's top bit at its own top.
enum class LastWindow { two_bits, one_bit };

/// Numbers of `bits` bits as digits with a single bootstrap's noise. Each has digits_for(bits) of the `windows` in a
/// row. Its window i has bits 2i+1 and 2i at the top of its phase, and the lower bits under them.
[[nodiscard]] std::vector<Integer> extract_digits(const ServerKey& key, std::span<const InputLwe> windows,
                                                  unsigned bits, LastWindow last);

/// The `count` bits of each value from bit `first` on.
[[nodiscard]] std::vector<Integer> bit_ranges(const ServerKey& key, std::span<const Integer> values, unsigned first,
                                              unsigned count);

}  // namespace bioeth::fhe
