#include "fhe/arithmetic/fourier.hpp"

namespace bioeth::fhe {
namespace {

/// Only the widest vectors can convert between doubles and words at once. But doubles near this one are whole numbers,
/// which count on as their bits do.
constexpr double kWholeNumbers = 0x1.8p52;

/// The first four rounds. `numbers_at` gives a vector of coefficients, by the degree of its first.
template <std::size_t Width>
void cut(const auto& numbers_at, const Roots& roots, Pieces& out) {
#pragma GCC unroll 1
    for (std::size_t point = 0; point < kPiecePoints; point += Width) {
        std::array<Complex<Width>, kPieces> numbers;
#pragma GCC unroll 16
        for (std::size_t k = 0; k < kPieces; ++k)
            numbers[k] = {numbers_at(k * kPiecePoints + point), numbers_at(kPoints + k * kPiecePoints + point)};
        rounds<Way::forward, kPieces>(numbers, splits_of<Width>(1, roots));
#pragma GCC unroll 16
        for (std::size_t k = 0; k < kPieces; ++k)
            numbers[k].store_in(out.bands[k * kPieceBands + point / Band::kWidth], point % Band::kWidth);
    }
}

/// Undoes that. `take` gets each vector of coefficients, and the degree of its first.
template <std::size_t Width>
void join(const Pieces& pieces, const Roots& roots, const auto& take) {
#pragma GCC unroll 1
    for (std::size_t point = 0; point < kPiecePoints; point += Width) {
        std::array<Complex<Width>, kPieces> numbers;
#pragma GCC unroll 16
        for (std::size_t k = 0; k < kPieces; ++k)
            numbers[k] = Complex<Width>::of(pieces.bands[k * kPieceBands + point / Band::kWidth], point % Band::kWidth);
        rounds<Way::back, kPieces>(numbers, splits_of<Width>(1, roots));
#pragma GCC unroll 16
        for (std::size_t k = 0; k < kPieces; ++k) {
            take(numbers[k].real, k * kPiecePoints + point);
            take(numbers[k].imaginary, kPoints + k * kPiecePoints + point);
        }
    }
}

/// Adds the nearest whole numbers, times 2^shift, and returns what is left.
template <std::size_t Width>
Doubles<Width> add_nearest(const Doubles<Width>& some, unsigned shift, Word* sum) {
    const auto raised = some + kWholeNumbers;
    store(load<Width>(sum) + ((Words<Width>(raised) - std::bit_cast<Word>(kWholeNumbers)) << shift), sum);
    return some - (raised - kWholeNumbers);
}

}  // namespace

void transform_numbers(const Numbers& numbers, SpectrumPlace out) {
    with_widest_lanes([&numbers, out, &roots = all_roots()]<std::size_t Width>() {
        Pieces pieces;
        // Divided beforehand by what the way back multiplies them with.
        cut<Width>([&](std::size_t degree) { return load<Width>(numbers.data() + degree) * (1.0 / kPoints); }, roots,
                   pieces);
        for (std::size_t piece = 0; piece < kPieces; ++piece) {
            Piece spectrum;
            transform_pieces<Width>(piece, roots, {&pieces, 1}, &spectrum, [] {});
            for (std::size_t band = 0; band < kPieceBands; ++band)
                out.first[(piece * kPieceBands + band) * out.stride] = spectrum.bands[band];
        }
    });
}

void transform_words(Polynomial words, SpectrumPlace out) {
    Numbers fractions;
    std::ranges::transform(words, fractions.begin(),
                           [](Word word) { return static_cast<double>(static_cast<std::int64_t>(word)) * 0x1p-64; });
    transform_numbers(fractions, out);
}

void cut_digits(Polynomial words, DigitPlace place, Pieces& out) {
    ensure(place.depth + place.bits <= 62, "a digit has bits below it");
    with_widest_lanes([=, &out, &roots = all_roots()]<std::size_t Width>() {
        // Doubles near this one count in quarters. The digit goes above the point, with its sign flipped, so that it is
        // too large by half its base. After the point come the bit that rounds it, and a 1 that rules out ties.
        constexpr double kQuarters = 0x1p50;
        const auto shift = 62 - place.depth - place.bits;
        const auto kept = bit(place.bits + 2) - 2;
        const auto flipped = std::bit_cast<Word>(kQuarters) + bit(place.bits + 1) + 1;
        const auto zero = kWholeNumbers + (1 << (place.bits - 1));
        const auto digits_at = [&](std::size_t degree) {
            const auto quarters = Doubles<Width>((load<Width>(words.data() + degree) >> shift & kept) ^ flipped);
            return (quarters + (kWholeNumbers - kQuarters)) - zero;
        };
        cut<Width>(digits_at, roots, out);
    });
}

void add_joined_words(const Pieces& products, std::span<Word, kRingSize> sum) {
    with_widest_lanes([&products, words = sum.data(), &roots = all_roots()]<std::size_t Width>() {
        // Drops the multiples of 2^64. Doubles near 3 count in steps of 2^-51, which is 2^13 of a word.
        join<Width>(products, roots, [&](const Doubles<Width>& some, std::size_t degree) {
            const auto three_less_whole = (kWholeNumbers + 3) - (some + kWholeNumbers);
            store(load<Width>(words + degree) + (Words<Width>(some + three_less_whole) << 13), words + degree);
        });
    });
}

double add_joined_whole(const Pieces& products, unsigned shift, std::span<Word, kRingSize> sum) {
    return with_widest_lanes([=, &products, &roots = all_roots()]<std::size_t Width>() {
        // Positive doubles are in the order of their bits, with what is not a number after infinity.
        using Bits = Lanes<std::int64_t, Width>;
        Bits largest{};
        join<Width>(products, roots, [&](const Doubles<Width>& some, std::size_t degree) {
            const auto distance = Bits(add_nearest<Width>(some, shift, sum.data() + degree)) & INT64_MAX;
            largest = distance > largest ? distance : largest;
        });
        std::int64_t farthest = 0;
        for (std::size_t lane = 0; lane < Width; ++lane) farthest = std::max<std::int64_t>(farthest, largest[lane]);
        return std::bit_cast<double>(std::min(farthest, std::bit_cast<std::int64_t>(HUGE_VAL)));
    });
}

void add_joined_parts(const Pieces& products, unsigned fraction_bits, std::span<Word, kRingSize> wholes,
                      std::span<Word, kRingSize> fractions) {
    with_widest_lanes([=, &products, &roots = all_roots()]<std::size_t Width>() {
        const auto scale = static_cast<double>(bit(fraction_bits));
        join<Width>(products, roots, [&](const Doubles<Width>& some, std::size_t degree) {
            add_nearest<Width>(add_nearest<Width>(some, 0, wholes.data() + degree) * scale, 0,
                               fractions.data() + degree);
        });
    });
}

}  // namespace bioeth::fhe
