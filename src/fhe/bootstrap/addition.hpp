#pragma once

#include "fhe/bootstrap/radix.hpp"

namespace bioeth::fhe {

/// So many digits and a carry fill a block.
constexpr std::size_t kMostAddends = 4;
// Equal addends' noise adds in step, and the library allows 25 times a bootstrap's variance.
static_assert(kMostAddends * kMostAddends + 1 <= 25);

/// Each list's sum modulo 2^bits, as digits with a single bootstrap's noise. An addend's digits have no more than that.
/// All sums share their reading of the keys.
[[nodiscard]] std::vector<Integer> sum_of_each(const ServerKey& key, std::span<const std::vector<Integer>> lists,
                                               unsigned bits);

}  // namespace bioeth::fhe
