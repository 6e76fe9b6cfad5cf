#pragma once

#include "fhe/bootstrap/radix.hpp"

namespace bioeth::fhe {

/// Where a number of odd width fills its word, the last window has the number's top bit at its own top.
enum class LastWindow { two_bits, one_bit };

/// A number of `bits` bits as digits with a single bootstrap's noise. `windows[i]` has bits 2i+1 and 2i at the top of
/// its phase, and the lower bits under them.
[[nodiscard]] Integer extract_digits(const ServerKey& key, std::vector<SmallLwe> windows, unsigned bits,
                                     LastWindow last);

/// The `count` bits of `value` from bit `first` on.
[[nodiscard]] Integer bit_range(const ServerKey& key, const Integer& value, unsigned first, unsigned count);

}  // namespace bioeth::fhe
