#pragma once

#include <bit>

#include "fhe/arithmetic/bands.hpp"
#include "fhe/arithmetic/lanes.hpp"

// A real polynomial modulo X^2048 + 1 is known from its remainder modulo X^1024 - i, whose imaginary parts are its
// upper half. Each of ten rounds then splits every remainder modulo X^2n - w^2 into those modulo X^n - w and X^n + w,
// until only numbers are left.
//
// Rounds are done several at a time, in registers: 4 + 3 + 3 with vectors of eight, and 4 + 4 + 2 with vectors of four.
// That changes the order of the work and of a spectrum, but no number.

namespace bioeth::fhe {

constexpr std::size_t kPoints = kRingSize / 2;

template <std::size_t Width>
struct Complex {
    Doubles<Width> real;
    Doubles<Width> imaginary;

    static Complex of(const Band& band, std::size_t lane) {
        return {load<Width>(&band.real[lane]), load<Width>(&band.imaginary[lane])};
    }

    void store_in(Band& band, std::size_t lane) const {
        store(real, &band.real[lane]);
        store(imaginary, &band.imaginary[lane]);
    }

    /// Each rounding is spelled out, so that every processor gives the same bytes.
    void add_product(const Complex& a, const Complex& b) {
        real = fused(-a.imaginary, b.imaginary, fused(a.real, b.real, real));
        imaginary = fused(a.imaginary, b.real, fused(a.real, b.imaginary, imaginary));
    }
};

/// Remainders are numbered as a binary tree: number n splits into 2n and 2n + 1, and the whole is number 1.
/// At [k][n] is the w of the k-th split from remainder n on, where those splits are numbered as such a tree too.
struct alignas(64) Roots {
    static constexpr std::size_t kSplits = 8;
    /// One cache line too long. Rows that lay 4 KB apart would push one another out of the nearest cache.
    using Row = std::array<double, kPoints + Band::kWidth>;
    std::array<Row, kSplits> real{};
    std::array<Row, kSplits> imaginary{};

    Roots();
};

[[nodiscard]] const Roots& all_roots();

enum class Way { forward, back };

/// Splits a remainder by `root`. The way back undoes that, but for a factor of two.
template <Way way, std::size_t Width>
void butterfly(Complex<Width>& low, Complex<Width>& high, const Complex<Width>& root) {
    const auto& [cosine, sine] = root;
    if constexpr (way == Way::forward) {
        const auto real = fused(high.real, cosine, -(high.imaginary * sine));
        const auto imaginary = fused(high.real, sine, high.imaginary * cosine);
        high = {low.real - real, low.imaginary - imaginary};
        low = {low.real + real, low.imaginary + imaginary};
    } else {
        const auto real = low.real - high.real;
        const auto imaginary = low.imaginary - high.imaginary;
        low = {low.real + high.real, low.imaginary + high.imaginary};
        high = {fused(real, cosine, imaginary * sine), fused(-real, sine, imaginary * cosine)};
    }
}

/// Splits a remainder of `Size` vectors, which is number `Split` among those of `numbers`, until each vector is one of
/// its own.
template <Way way, std::size_t Size, std::size_t Split = 1, std::size_t Width, std::size_t All>
void rounds(std::array<Complex<Width>, All>& numbers, const auto& root_of_split) {
    // What the registers hold goes round by round, so that few steps wait for the one before. More goes half by half.
    constexpr bool kFits = Size <= Width;
    constexpr unsigned kRounds = kFits ? std::countr_zero(Size) : 1;
    const auto halves = [&] {
        if constexpr (!kFits) {
            rounds<way, Size / 2, 2 * Split>(numbers, root_of_split);
            rounds<way, Size / 2, 2 * Split + 1>(numbers, root_of_split);
        }
    };
    if constexpr (way == Way::back) halves();
#pragma GCC unroll 3
    for (unsigned step = 0; step < kRounds; ++step) {
        const auto round = way == Way::forward ? step : kRounds - 1 - step;
        const std::size_t gap = Size / 2 >> round;
#pragma GCC unroll 8
        for (std::size_t pair = 0; pair < Size / 2; ++pair) {
            const auto low = Split * Size - All + pair / gap * 2 * gap + pair % gap;
            butterfly<way>(numbers[low], numbers[low + gap], root_of_split((Split << round) + pair / gap));
        }
    }
    if constexpr (way == Way::forward) halves();
}

/// The same root in every lane, for the splits from remainder `first` on.
template <std::size_t Width>
auto splits_of(std::size_t first, const Roots& roots) {
    return [first, &roots](std::size_t split) {
        const auto n = split + (first - 1) * std::bit_floor(split);
        const auto at = [n](const Roots::Row& row) { return repeated<Width>(*(row.data() + n)); };
        return Complex<Width>{at(roots.real[1]), at(roots.imaginary[1])};
    };
}

}  // namespace bioeth::fhe
