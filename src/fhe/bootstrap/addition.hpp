#pragma once

#include "fhe/bootstrap/radix.hpp"

namespace bioeth::fhe {

/// So many digits and a carry fill a block. Their noise is that of five bootstraps, where the library allows 25.
constexpr std::size_t kMostAddends = 4;

/// Each list's sum modulo 2^bits, as digits with a single bootstrap's noise. An addend's digits have no more than that.
/// All sums share their reading of the keys.
[[nodiscard]] std::vector<Integer> sum_of_each(const ServerKey& key, std::span<const std::vector<Integer>> lists,
                                               unsigned bits);

}  // namespace bioeth::fhe
