#pragma once

#include <cstddef>

// Clang does not flatten calls within calls, and lanes.hpp's helpers cannot pass wide vectors unless they are inlined.
#if defined(__x86_64__) && !defined(__clang__)
#define BIOETH_WIDE_LANES
#endif

namespace bioeth::fhe {

/// How many doubles a vector of the FFT holds: 8 with AVX-512, 4 with AVX2, and else 2.
[[nodiscard]] std::size_t lane_width();

/// For tests, that they may compute as a processor with narrower vectors does. The order of a spectrum goes by the
/// width, so keys and selectors that were made before are useless after.
void limit_lanes(std::size_t most);

}  // namespace bioeth::fhe
