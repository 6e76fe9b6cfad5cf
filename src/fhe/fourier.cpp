#include "fhe/fourier.hpp"

#include <cmath>
#include <numbers>

#include "fhe/vectorised.hpp"

// A real polynomial modulo X^2048 + 1 is known from its remainder modulo X^1024 - i, whose imaginary parts are its
// upper half. Each of ten rounds then splits every remainder modulo X^2n - w^2 into those modulo X^n - w and X^n + w,
// until only numbers are left. After the first round, three at a time are done in registers.

namespace bioeth::fhe {
namespace {

using Band = Gate::Band;

constexpr std::size_t kPoints = kRingSize / 2;
constexpr std::size_t kHalf = kPoints / 2;
constexpr std::size_t kEight = Band::kWidth;

struct Complex {
    double real;
    double imaginary;
};

using Eight = std::array<Complex, kEight>;

template <std::size_t Size>
struct alignas(64) Numbers {
    std::array<double, Size> real;
    std::array<double, Size> imaginary;

    [[nodiscard]] Complex at(std::size_t i) const { return {real[i], imaginary[i]}; }
    void set(std::size_t i, Complex number) {
        real[i] = number.real;
        imaginary[i] = number.imaginary;
    }
};

/// Remainders are numbered as a binary tree: number n splits into 2n and 2n + 1, and the whole is number 1.
struct Roots {
    /// At [k][n], the w of the k-th split within three rounds from remainder n on. Those seven form such a tree too.
    std::array<Numbers<kPoints / 4>, kEight> within{};

    Roots() {
        // In the longer type, a C library's last bit seldom matters. check_processor() notices if it does.
        constexpr auto kPi = std::numbers::pi_v<long double>;
        std::vector<long double> angles(kPoints, kPi / 4);
        for (std::size_t n = 2; n < kPoints; ++n) angles[n] = (angles[n / 2] + (n % 2 == 0 ? 0 : kPi)) / 2;
        for (std::size_t k = 1; k < kEight; ++k) {
            for (std::size_t n = 1; n < kPoints / 4; ++n) {
                const auto angle = angles[(n - 1) * std::bit_floor(k) + k];
                within[k].set(n, {static_cast<double>(std::cos(angle)), static_cast<double>(std::sin(angle))});
            }
        }
    }
};

const Roots& roots() {
    static const Roots all;
    return all;
}

Complex times(Complex a, Complex b) {
    return {std::fma(a.real, b.real, -(a.imaginary * b.imaginary)),
            std::fma(a.real, b.imaginary, a.imaginary * b.real)};
}

void add_and_subtract(Complex& a, Complex& b) {
    const Complex sum{a.real + b.real, a.imaginary + b.imaginary};
    b = {a.real - b.real, a.imaginary - b.imaginary};
    a = sum;
}

void split(Complex& low, Complex& high, Complex root) {
    high = times(high, root);
    add_and_subtract(low, high);
}

/// Undoes split(), but for a factor of two.
void join(Complex& low, Complex& high, Complex root) {
    add_and_subtract(low, high);
    high = times(high, {root.real, -root.imaginary});
}

enum class Way { forward, back };

/// Three rounds, on coefficients that lie an eighth of `remainder` apart.
template <Way way>
void three_rounds(Eight& numbers, const Roots& roots, std::size_t remainder) {
#pragma GCC unroll 3
    for (unsigned step = 0; step < 3; ++step) {
        const auto round = way == Way::forward ? step : 2 - step;
        const std::size_t gap = kEight / 2 >> round;
#pragma GCC unroll 4
        for (std::size_t pair = 0; pair < kEight / 2; ++pair) {
            const auto low = pair / gap * 2 * gap + pair % gap;
            const auto root = roots.within[bit(round) + pair / gap].at(remainder);
            (way == Way::forward ? split : join)(numbers[low], numbers[low + gap], root);
        }
    }
}

/// Three rounds of all remainders with `Size` coefficients.
template <Way way, std::size_t Size>
void middle_rounds(Numbers<kPoints>& points, const Roots& roots) {
    constexpr auto kGap = Size / kEight;
    for (std::size_t block = 0; block < kPoints / Size; ++block) {
#pragma GCC ivdep
#pragma GCC unroll 1
        for (std::size_t i = 0; i < kGap; ++i) {
            Eight numbers;
#pragma GCC unroll 8
            for (std::size_t k = 0; k < kEight; ++k) numbers[k] = points.at(block * Size + k * kGap + i);
            three_rounds<way>(numbers, roots, kPoints / Size + block);
#pragma GCC unroll 8
            for (std::size_t k = 0; k < kEight; ++k) points.set(block * Size + k * kGap + i, numbers[k]);
        }
    }
}

/// The last three rounds, between `points` and a spectrum. Eight remainders go side by side, and fill eight bands.
template <Way way>
void last_rounds(Numbers<kPoints>& points, const Roots& roots, Spectrum spectrum) {
    // Counting groups lets the compiler drop the checks of bounds, which would keep it from using vectors.
    for (std::size_t group = 0; group < kBands / kEight; ++group) {
        const auto first = group * kEight;
#pragma GCC ivdep
#pragma GCC unroll 1
        for (std::size_t i = 0; i < kEight; ++i) {
            Eight numbers;
#pragma GCC unroll 8
            for (std::size_t k = 0; k < kEight; ++k) {
                const auto& band = spectrum.first[(first + k) * spectrum.stride];
                numbers[k] = way == Way::forward ? points.at((first + i) * kEight + k)
                                                 : Complex{band.real[i], band.imaginary[i]};
            }
            three_rounds<way>(numbers, roots, kBands + first + i);
#pragma GCC unroll 8
            for (std::size_t k = 0; k < kEight; ++k) {
                auto& band = spectrum.first[(first + k) * spectrum.stride];
                if constexpr (way == Way::forward) {
                    band.real[i] = numbers[k].real;
                    band.imaginary[i] = numbers[k].imaginary;
                } else {
                    points.set((first + i) * kEight + k, numbers[k]);
                }
            }
        }
    }
}

template <typename NumberOf>
void transform(Polynomial words, const NumberOf& number_of, const Roots& roots, Spectrum out) {
    Numbers<kPoints> points;
    const auto point = [&](std::size_t i) { return Complex{number_of(words[i]), number_of(words[kPoints + i])}; };
    for (std::size_t i = 0; i < kHalf; ++i) {
        auto low = point(i);
        auto high = point(kHalf + i);
        split(low, high, roots.within[1].at(1));
        points.set(i, low);
        points.set(kHalf + i, high);
    }
    middle_rounds<Way::forward, kHalf>(points, roots);
    middle_rounds<Way::forward, kHalf / kEight>(points, roots);
    last_rounds<Way::forward>(points, roots, out);
}

// Only the widest vectors can convert between doubles and words. But doubles near this one are whole numbers, which
// count on as their bits do.
constexpr double kWholeNumbers = 0x1.8p52;

double number_of_digit(Word word, DigitPlace place) {
    const auto digit = ((static_cast<std::int64_t>(word << place.depth) >> (63 - place.bits)) + 1) >> 1;
    return std::bit_cast<double>(std::bit_cast<std::int64_t>(kWholeNumbers) + digit) - kWholeNumbers;
}

/// In turns of 2^64, and divided beforehand by what the way back multiplies it with.
double number_of_word(Word word) {
    return static_cast<double>(static_cast<std::int64_t>(word)) * (0x1p-64 / kPoints);
}

/// Drops the whole turns. Doubles near 3 count in steps of 2^-51, which is 2^13 of a word.
Word word_of(double turns) {
    const auto whole = (turns + kWholeNumbers) - kWholeNumbers;
    return std::bit_cast<Word>((turns - whole) + 3) << 13;
}

[[gnu::flatten]] BIOETH_VECTORISED void of_words(Polynomial words, const Roots& roots, Spectrum out) {
    transform(
        words, [](Word word) { return number_of_word(word); }, roots, out);
}

[[gnu::flatten]] BIOETH_VECTORISED void of_digits(Polynomial words, DigitPlace place, const Roots& roots,
                                                  Spectrum out) {
    transform(
        words, [place](Word word) { return number_of_digit(word, place); }, roots, out);
}

[[gnu::flatten]] BIOETH_VECTORISED void add_back(Spectrum products, const Roots& roots, Word* __restrict sum) {
    Numbers<kPoints> points;
    last_rounds<Way::back>(points, roots, products);
    middle_rounds<Way::back, kHalf / kEight>(points, roots);
    middle_rounds<Way::back, kHalf>(points, roots);
    const auto add = [&](std::size_t i, Complex point) {
        sum[i] += word_of(point.real);
        sum[kPoints + i] += word_of(point.imaginary);
    };
    for (std::size_t i = 0; i < kHalf; ++i) {
        auto low = points.at(i);
        auto high = points.at(kHalf + i);
        join(low, high, roots.within[1].at(1));
        add(i, low);
        add(kHalf + i, high);
    }
}

}  // namespace

void transform_words(Polynomial words, Spectrum out) {
    of_words(words, roots(), out);
}

void transform_digits(Polynomial words, DigitPlace place, Spectrum out) {
    of_digits(words, place, roots(), out);
}

void add_transformed_back(Spectrum products, std::span<Word, kRingSize> sum) {
    add_back(products, roots(), sum.data());
}

}  // namespace bioeth::fhe
