#pragma once

#include <cmath>
#include <numeric>
#include <vector>

namespace bioeth::fhe {

inline double mean_square(const std::vector<double>& errors) {
    return std::inner_product(errors.begin(), errors.end(), errors.begin(), 0.0) / static_cast<double>(errors.size());
}

/// From zero, so that a bias counts as noise.
inline double deviation_log2(const std::vector<double>& errors) {
    return std::log2(mean_square(errors)) / 2;
}

}  // namespace bioeth::fhe
