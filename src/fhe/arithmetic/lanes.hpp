#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <utility>

#include "fhe/arithmetic/lane_width.hpp"

#ifdef BIOETH_WIDE_LANES
#include <immintrin.h>
#endif

// Vectors spelled out, for loops that the compiler does not vectorise reliably by itself. Use them within
// with_widest_lanes().

namespace bioeth::fhe {

template <typename Number, std::size_t Width>
struct LanesOf {
    using Type [[gnu::vector_size(Width * sizeof(Number))]] = Number;
};

template <typename Number, std::size_t Width>
using Lanes = typename LanesOf<Number, Width>::Type;
template <std::size_t Width>
using Doubles = Lanes<double, Width>;
template <std::size_t Width>
using Words = Lanes<std::uint64_t, Width>;

/// It takes a copy, whose captures no store can change, so that they stay in registers.
template <std::size_t Width>
auto with_lanes(auto work) {
    return work.template operator()<Width>();
}

/// a * b + c, rounded once.
inline Doubles<2> fused(const Doubles<2>& a, const Doubles<2>& b, const Doubles<2>& c) {
    return Doubles<2>{std::fma(a[0], b[0], c[0]), std::fma(a[1], b[1], c[1])};
}

#ifdef BIOETH_WIDE_LANES
// As instructions, since GCC does not always join the std::fma of all lanes into one.

[[gnu::target("avx2,fma")]] inline Doubles<4> fused(const Doubles<4>& a, const Doubles<4>& b, const Doubles<4>& c) {
    return _mm256_fmadd_pd(a, b, c);
}

[[gnu::target("avx512f")]] inline Doubles<8> fused(const Doubles<8>& a, const Doubles<8>& b, const Doubles<8>& c) {
    return _mm512_fmadd_pd(a, b, c);
}

[[gnu::flatten, gnu::target("avx2,fma")]] auto with_four_lanes(const auto& work) {
    return with_lanes<4>(work);
}

[[gnu::flatten, gnu::target("avx512f,avx512dq,fma")]] auto with_eight_lanes(const auto& work) {
    return with_lanes<8>(work);
}
#endif

/// Calls `work<lane_width()>()`, compiled for the instructions of that width.
auto with_widest_lanes(const auto& work) {
#ifdef BIOETH_WIDE_LANES
    if (lane_width() == 8) return with_eight_lanes(work);
    if (lane_width() == 4) return with_four_lanes(work);
#endif
    return with_lanes<2>(work);
}

template <std::size_t Width, typename Number>
Lanes<Number, Width> load(const Number* from) {
    Lanes<Number, Width> lanes;
    std::memcpy(&lanes, from, sizeof(lanes));
    return lanes;
}

void store(const auto& lanes, auto* to) {
    std::memcpy(to, &lanes, sizeof(lanes));
}

/// As a shuffle, since GCC would fill the lanes of a plain list one by one.
template <std::size_t Width>
Doubles<Width> repeated(double number) {
    const Doubles<Width> first{number};
    return [&]<std::size_t... Lane>(std::index_sequence<Lane...>) {
        return __builtin_shufflevector(first, first, (Lane / Width)...);
    }(std::make_index_sequence<Width>{});
}

/// One step of a transposition: of every 2 * `Gap` lanes, swaps the upper half in `low` with the lower half in `high`.
template <std::size_t Width, std::size_t Gap>
void trade_lanes(Doubles<Width>& low, Doubles<Width>& high) {
    [&]<std::size_t... Lane>(std::index_sequence<Lane...>) {
        const auto lower = __builtin_shufflevector(low, high, ((Lane & Gap) == 0 ? Lane : Width + Lane - Gap)...);
        high = __builtin_shufflevector(low, high, ((Lane & Gap) == 0 ? Lane + Gap : Width + Lane)...);
        low = lower;
    }(std::make_index_sequence<Width>{});
}

}  // namespace bioeth::fhe
