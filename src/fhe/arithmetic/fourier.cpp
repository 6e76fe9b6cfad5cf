#include "fhe/arithmetic/fourier.hpp"

#include <numbers>

// A real polynomial modulo X^2048 + 1 is known from its remainder modulo X^1024 - i, whose imaginary parts are its
// upper half. Each of ten rounds then splits every remainder modulo X^2n - w^2 into those modulo X^n - w and X^n + w,
// until only numbers are left.
//
// A pass does several rounds in registers: 1 + 3 + 3 + 3 with vectors of eight, and two at a time with vectors of four.
// That changes the order of the work and of a spectrum, but no number.

namespace bioeth::fhe {
namespace {

constexpr std::size_t kPoints = kRingSize / 2;

template <std::size_t Width>
using Points = std::array<Complex<Width>, kPoints / Width>;

/// Remainders are numbered as a binary tree: number n splits into 2n and 2n + 1, and the whole is number 1.
/// At [k][n] is the w of the k-th split within a pass from remainder n on. A pass's splits form such a tree too.
struct alignas(64) Roots {
    static constexpr std::size_t kSplits = 8;
    /// One cache line too long. Rows that lay 4 KB apart would push one another out of the nearest cache.
    using Row = std::array<double, kPoints / 2 + Band::kWidth>;
    std::array<Row, kSplits> real{};
    std::array<Row, kSplits> imaginary{};

    Roots() {
        // In the longer type, a C library's last bit seldom matters. check_processor() notices if it does.
        constexpr auto kPi = std::numbers::pi_v<long double>;
        std::vector<long double> angles(kPoints, kPi / 4);
        for (std::size_t n = 2; n < kPoints; ++n) angles[n] = (angles[n / 2] + (n % 2 == 0 ? 0 : kPi)) / 2;
        for (std::size_t k = 1; k < kSplits; ++k) {
            for (std::size_t n = 1, split = k; n < kPoints / 2 && split < kPoints; ++n, split += std::bit_floor(k)) {
                real[k][n] = static_cast<double>(std::cos(angles[split]));
                imaginary[k][n] = static_cast<double>(std::sin(angles[split]));
            }
        }
    }
};

const Roots& roots() {
    static const Roots all;
    return all;
}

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

/// Splits a remainder into `Radix` smaller ones, at coefficients that lie evenly apart.
template <Way way, std::size_t Width, std::size_t Radix>
void rounds(std::array<Complex<Width>, Radix>& numbers, const auto& root_of_split) {
    constexpr unsigned kRounds = std::countr_zero(Radix);
#pragma GCC unroll 3
    for (unsigned step = 0; step < kRounds; ++step) {
        const auto round = way == Way::forward ? step : kRounds - 1 - step;
        const std::size_t gap = Radix / 2 >> round;
#pragma GCC unroll 4
        for (std::size_t pair = 0; pair < Radix / 2; ++pair) {
            const auto low = pair / gap * 2 * gap + pair % gap;
            butterfly<way>(numbers[low], numbers[low + gap], root_of_split(bit(round) + pair / gap));
        }
    }
}

/// Over all remainders that are `Size` vectors long.
template <Way way, std::size_t Width, std::size_t Radix, std::size_t Size>
void pass(const auto& read, const auto& write, const Roots& roots) {
    constexpr auto kGap = Size / Radix;
    constexpr auto kRemainders = kPoints / Width / Size;
    for (std::size_t block = 0; block < kRemainders; ++block) {
        std::array<Complex<Width>, Radix> splits;
#pragma GCC unroll 8
        for (std::size_t k = 1; k < Radix; ++k) {
            splits[k] = {repeated<Width>(roots.real[k][kRemainders + block]),
                         repeated<Width>(roots.imaginary[k][kRemainders + block])};
        }
#pragma GCC unroll 1
        for (std::size_t i = 0; i < kGap; ++i) {
            std::array<Complex<Width>, Radix> numbers;
#pragma GCC unroll 8
            for (std::size_t k = 0; k < Radix; ++k) numbers[k] = read(block * Size + k * kGap + i);
            rounds<way>(numbers, [&](std::size_t k) { return splits[k]; });
#pragma GCC unroll 8
            for (std::size_t k = 0; k < Radix; ++k) write(block * Size + k * kGap + i, numbers[k]);
        }
    }
}

template <std::size_t Width, std::size_t Gap = 1>
void transpose(std::array<Complex<Width>, Width>& square) {
#pragma GCC unroll 4
    for (std::size_t pair = 0; pair < Width / 2; ++pair) {
        const auto low = pair / Gap * 2 * Gap + pair % Gap;
        trade_lanes<Width, Gap>(square[low].real, square[low + Gap].real);
        trade_lanes<Width, Gap>(square[low].imaginary, square[low + Gap].imaginary);
    }
    if constexpr (2 * Gap < Width) transpose<Width, 2 * Gap>(square);
}

/// Between remainders of one vector each and a spectrum. Once transposed, each lane has a remainder of its own.
template <Way way, std::size_t Width>
void last_pass(Points<Width>& points, const Roots& roots, SpectrumPlace spectrum) {
    for (std::size_t square = 0; square < points.size() / Width; ++square) {
        const auto root_of_split = [&, first = points.size() + square * Width](std::size_t k) {
            return Complex<Width>{load<Width>(&roots.real[k][first]), load<Width>(&roots.imaginary[k][first])};
        };
        const auto band = [&](std::size_t k) -> Band& {
            return spectrum
                .first[(square * (Width * Width / Band::kWidth) + k * Width / Band::kWidth) * spectrum.stride];
        };
        std::array<Complex<Width>, Width> numbers;
#pragma GCC unroll 8
        for (std::size_t k = 0; k < Width; ++k) {
            const auto lane = k * Width % Band::kWidth;
            numbers[k] = way == Way::forward ? points[square * Width + k] : Complex<Width>::of(band(k), lane);
        }
        if constexpr (way == Way::forward) transpose(numbers);
        rounds<way>(numbers, root_of_split);
        if constexpr (way == Way::back) transpose(numbers);
#pragma GCC unroll 8
        for (std::size_t k = 0; k < Width; ++k) {
            if constexpr (way == Way::forward) {
                numbers[k].store_in(band(k), k * Width % Band::kWidth);
            } else {
                points[square * Width + k] = numbers[k];
            }
        }
    }
}

template <std::size_t Width>
constexpr std::size_t kFirstRadix = Width == 8 ? 2 : 4;

/// All passes between remainders of `Size` vectors and a spectrum.
template <Way way, std::size_t Width, std::size_t Size = kPoints / Width / kFirstRadix<Width>>
void later_passes(Points<Width>& points, const Roots& roots, SpectrumPlace spectrum) {
    if constexpr (Size == 1) {
        last_pass<way, Width>(points, roots, spectrum);
    } else {
        if constexpr (way == Way::back) later_passes<way, Width, Size / Width>(points, roots, spectrum);
        pass<way, Width, Width, Size>([&](std::size_t i) { return points[i]; },
                                      [&](std::size_t i, const Complex<Width>& point) { points[i] = point; }, roots);
        if constexpr (way == Way::forward) later_passes<way, Width, Size / Width>(points, roots, spectrum);
    }
}

template <std::size_t Width>
void transform(const auto* from, const auto& numbers_of, const Roots& roots, SpectrumPlace out) {
    Points<Width> points;
    const auto read = [&](std::size_t i) {
        return Complex<Width>{numbers_of(load<Width>(from + i * Width)),
                              numbers_of(load<Width>(from + kPoints + i * Width))};
    };
    pass<Way::forward, Width, kFirstRadix<Width>, kPoints / Width>(
        read, [&](std::size_t i, const Complex<Width>& point) { points[i] = point; }, roots);
    later_passes<Way::forward, Width>(points, roots, out);
}

/// `take` gets each vector of coefficients, and the degree of its first.
template <std::size_t Width>
void untransform(SpectrumPlace products, const Roots& roots, const auto& take) {
    Points<Width> points;
    const auto write = [&](std::size_t i, const Complex<Width>& point) {
        take(point.real, i * Width);
        take(point.imaginary, kPoints + i * Width);
    };
    later_passes<Way::back, Width>(points, roots, products);
    pass<Way::back, Width, kFirstRadix<Width>, kPoints / Width>([&](std::size_t i) { return points[i]; }, write, roots);
}

[[gnu::flatten]] BIOETH_VECTORISED void of_numbers(const Numbers& numbers, const Roots& roots, SpectrumPlace out) {
    with_widest_lanes([&]<std::size_t Width>() {
        // Divided beforehand by what the way back multiplies them with.
        transform<Width>(
            numbers.data(), [](const Doubles<Width>& some) { return some * (1.0 / kPoints); }, roots, out);
    });
}

[[gnu::flatten]] BIOETH_VECTORISED void of_digits(Polynomial words, DigitPlace place, const Roots& roots,
                                                  SpectrumPlace out) {
    // Narrower vectors cannot shift with a sign either. With its sign flipped, a digit is too large by half its base.
    const auto zero = kWholeNumbers + (1 << (place.bits - 1));
    with_widest_lanes([&]<std::size_t Width>() {
        const auto numbers_of = [&](const Words<Width>& some) {
            const auto doubled = ((some << place.depth) ^ bit(63)) >> (63 - place.bits);
            return Doubles<Width>((doubled + (2 * std::bit_cast<Word>(kWholeNumbers) + 1)) >> 1) - zero;
        };
        transform<Width>(words.data(), numbers_of, roots, out);
    });
}

[[gnu::flatten]] BIOETH_VECTORISED void write_back(SpectrumPlace products, const Roots& roots, double* __restrict out) {
    with_widest_lanes([&]<std::size_t Width>() {
        untransform<Width>(products, roots,
                           [&](const Doubles<Width>& some, std::size_t degree) { store(some, out + degree); });
    });
}

[[gnu::flatten]] BIOETH_VECTORISED void add_back(SpectrumPlace products, const Roots& roots, Word* __restrict sum) {
    with_widest_lanes([&]<std::size_t Width>() {
        // Drops the multiples of 2^64. Doubles near 3 count in steps of 2^-51, which is 2^13 of a word.
        untransform<Width>(products, roots, [&](const Doubles<Width>& some, std::size_t degree) {
            const auto whole = (some + kWholeNumbers) - kWholeNumbers;
            store(load<Width>(sum + degree) + (Words<Width>((some - whole) + 3) << 13), sum + degree);
        });
    });
}

}  // namespace

void transform_numbers(const Numbers& numbers, SpectrumPlace out) {
    of_numbers(numbers, roots(), out);
}

void transform_words(Polynomial words, SpectrumPlace out) {
    Numbers fractions;
    std::ranges::transform(words, fractions.begin(),
                           [](Word word) { return static_cast<double>(static_cast<std::int64_t>(word)) * 0x1p-64; });
    transform_numbers(fractions, out);
}

void transform_digits(Polynomial words, DigitPlace place, SpectrumPlace out) {
    of_digits(words, place, roots(), out);
}

void transform_back(SpectrumPlace products, Numbers& out) {
    write_back(products, roots(), out.data());
}

void add_transformed_back(SpectrumPlace products, std::span<Word, kRingSize> sum) {
    add_back(products, roots(), sum.data());
}

}  // namespace bioeth::fhe
