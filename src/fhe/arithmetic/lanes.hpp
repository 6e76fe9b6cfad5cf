#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <utility>

#include "fhe/arithmetic/vectorised.hpp"

// Vectors spelled out, for loops that the compiler does not vectorise reliably by itself. Use them within a function
// that is BIOETH_VECTORISED and flattened.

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

/// Calls `work<8>()` on a processor with AVX-512, and else `work<4>()`.
void with_widest_lanes(const auto& work) {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f")) return work.template operator()<8>();
#endif
    work.template operator()<4>();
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

/// a * b + c, rounded once.
template <typename Vector>
Vector fused(const Vector& a, const Vector& b, const Vector& c) {
    return [&]<std::size_t... Lane>(std::index_sequence<Lane...>) {
        return Vector{std::fma(a[Lane], b[Lane], c[Lane])...};
    }(std::make_index_sequence<sizeof(Vector) / sizeof(double)>{});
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
