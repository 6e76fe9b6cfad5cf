#pragma once

#include "fhe/arithmetic/rounds.hpp"

// Four of a transform's ten rounds cut a polynomial into pieces, and the other six stay within a piece. So a product
// goes piece by piece, there and back, in the nearest cache, and fetches its key meanwhile.

namespace bioeth::fhe {

constexpr std::size_t kPieces = 16;
constexpr std::size_t kPiecePoints = kPoints / kPieces;
constexpr std::size_t kPieceBands = kBands / kPieces;

// Each of these two is one band too long. At distances of a power of two, many would push one another out of the cache.

/// A polynomial after the first four rounds.
struct Pieces {
    std::array<Band, kBands + 1> bands;
};

/// One piece of a spectrum.
struct Piece {
    std::array<Band, kPieceBands + 1> bands;
};

/// Brings a key into the cache ahead of its use, a few bands at a time. It may run past the key's end, since a fetch
/// never faults.
class Fetcher {
public:
    Fetcher(const Band* key, std::size_t ahead) : next_{reinterpret_cast<std::uintptr_t>(key) + ahead * sizeof(Band)} {}

    template <std::size_t Bands>
    void fetch() {
        constexpr std::size_t kLine = 64;
#pragma GCC unroll 32
        for (std::size_t line = 0; line < Bands * sizeof(Band) / kLine; ++line, next_ += kLine)
            __builtin_prefetch(std::bit_cast<const void*>(next_));
    }

private:
    std::uintptr_t next_;
};

template <std::size_t Gap = 1, std::size_t Width, std::size_t All>
void transpose_squares(std::array<Complex<Width>, All>& numbers) {
#pragma GCC unroll 8
    for (std::size_t pair = 0; pair < All / 2; ++pair) {
        const auto low = pair / Gap * 2 * Gap + pair % Gap;
        trade_lanes<Width, Gap>(numbers[low].real, numbers[low + Gap].real);
        trade_lanes<Width, Gap>(numbers[low].imaginary, numbers[low + Gap].imaginary);
    }
    if constexpr (2 * Gap < Width) transpose_squares<2 * Gap>(numbers);
}

/// A root for each lane, for the splits within the vectors of a piece. While their squares are transposed, each lane
/// has a remainder of its own.
template <std::size_t Width>
auto lane_splits_of(std::size_t piece, const Roots& roots) {
    return [piece, &roots](std::size_t split) {
        constexpr auto kSquares = kPiecePoints / Width / Width;
        const auto in_round = std::bit_floor(split / kSquares);
        const auto square = split / in_round - kSquares;
        const auto k = in_round + split % in_round;
        const auto n = ((kPieces + piece) * kSquares + square) * Width;
        return Complex<Width>{load<Width>(roots.real[k].data() + n), load<Width>(roots.imaginary[k].data() + n)};
    };
}

/// The last six rounds, from the bands of piece number `piece` to those of its spectrum, or back. It calls `meanwhile`
/// twice.
template <Way way, std::size_t Width>
void transform_piece(std::size_t piece, const Roots& roots, const Band* from, Band* to, const auto& meanwhile) {
    constexpr auto kVectors = kPiecePoints / Width;
    constexpr auto kOfBand = Band::kWidth / Width;
    std::array<Complex<Width>, kVectors> numbers;
    const auto across_vectors = [&] { rounds<way, kVectors>(numbers, splits_of<Width>(kPieces + piece, roots)); };
    const auto within_lanes = [&]<std::size_t... Square>(std::index_sequence<Square...>) {
        (rounds<way, Width, sizeof...(Square) + Square>(numbers, lane_splits_of<Width>(piece, roots)), ...);
    };
    constexpr std::make_index_sequence<kVectors / Width> kEachSquare;

#pragma GCC unroll 16
    for (std::size_t k = 0; k < kVectors; ++k) numbers[k] = Complex<Width>::of(from[k / kOfBand], k % kOfBand * Width);
    meanwhile();
    way == Way::forward ? across_vectors() : within_lanes(kEachSquare);
    transpose_squares(numbers);
    meanwhile();
    way == Way::forward ? within_lanes(kEachSquare) : across_vectors();
#pragma GCC unroll 16
    for (std::size_t k = 0; k < kVectors; ++k) numbers[k].store_in(to[k / kOfBand], k % kOfBand * Width);
}

/// That piece of each polynomial.
template <std::size_t Width>
void transform_pieces(std::size_t piece, const Roots& roots, std::span<const Pieces> polynomials, Piece* out,
                      const auto& meanwhile) {
#pragma GCC unroll 1
    for (const auto& polynomial : polynomials)
        transform_piece<Way::forward, Width>(piece, roots, polynomial.bands.data() + piece * kPieceBands,
                                             out++->bands.data(), meanwhile);
}

/// Undoes that, for sums of products, each of a spectrum of numbers and one of digits.
template <std::size_t Width>
void transform_pieces_back(std::size_t piece, const Roots& roots, const Piece* products, std::span<Pieces> out,
                           const auto& meanwhile) {
#pragma GCC unroll 1
    for (auto& polynomial : out)
        transform_piece<Way::back, Width>(piece, roots, products++->bands.data(),
                                          polynomial.bands.data() + piece * kPieceBands, meanwhile);
}

}  // namespace bioeth::fhe
