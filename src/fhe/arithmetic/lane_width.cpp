#include "fhe/arithmetic/lane_width.hpp"

#include <algorithm>
#include <atomic>

namespace bioeth::fhe {
namespace {

std::size_t of_processor() {
#ifdef BIOETH_WIDE_LANES
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) return 8;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return 4;
#endif
    return 2;
}

std::atomic<std::size_t>& width() {
    static std::atomic<std::size_t> chosen = of_processor();
    return chosen;
}

}  // namespace

std::size_t lane_width() {
    return width().load(std::memory_order_relaxed);
}

void limit_lanes(std::size_t most) {
    width() = std::min(most, of_processor());
}

}  // namespace bioeth::fhe
