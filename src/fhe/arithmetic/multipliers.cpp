#include "fhe/arithmetic/multipliers.hpp"

#include "fhe/arithmetic/fourier.hpp"
#include "fhe/arithmetic/huge_pages.hpp"

namespace bioeth::fhe {
namespace {

/// One piece. It takes two vectors at a time, so that no sum waits for its last product.
template <std::size_t Width>
void multiply(const Band* key, std::span<const Piece> digits, std::array<Piece, kParts>& products, Fetcher& fetcher) {
    for (std::size_t first = 0; first < kPiecePoints; first += 2 * Width) {
        const auto band = [&](std::size_t sum) { return (first + sum / kParts * Width) / Band::kWidth; };
        const auto lane = [&](std::size_t sum) { return (first + sum / kParts * Width) % Band::kWidth; };
        std::array<Complex<Width>, 2 * kParts> sums{};
        for (std::size_t row = 0; row < digits.size(); ++row) {
            if (first % (kPiecePoints / 4) == 0) fetcher.fetch<1>();
#pragma GCC unroll 4
            for (std::size_t i = 0; i < sums.size(); ++i) {
                const auto& of_key = key[(band(i) * digits.size() + row) * kParts + i % kParts];
                sums[i].add_product(Complex<Width>::of(of_key, lane(i)),
                                    Complex<Width>::of(digits[row].bands[band(i)], lane(i)));
            }
        }
#pragma GCC unroll 4
        for (std::size_t i = 0; i < sums.size(); ++i) sums[i].store_in(products[i % kParts].bands[band(i)], lane(i));
    }
}

/// The first two polynomials become the product's mask and body. `digits` is room for a piece of each.
void multiply_pieces(const Band* key, std::span<Pieces> polynomials, std::span<Piece> digits) {
    with_widest_lanes([=, &roots = all_roots()]<std::size_t Width>() {
        const auto piece_size = kPieceBands * digits.size() * kParts;
        Fetcher fetcher{key, piece_size};
        std::array<Piece, kParts> products;
        for (std::size_t piece = 0; piece < kPieces; ++piece) {
            // The next piece has 16 bands a row. The three steps fetch 8, 4 and 4, since a burst would hold them up.
            transform_pieces<Width>(piece, roots, polynomials.first(digits.size()), digits.data(),
                                    [&] { fetcher.fetch<4>(); });
            multiply<Width>(key + piece * piece_size, digits, products, fetcher);
            transform_pieces_back<Width>(piece, roots, products.data(), polynomials.first(kParts), [&] {
                for (std::size_t row = 0; row < digits.size(); ++row) fetcher.fetch<1>();
            });
        }
    });
}

Polynomial polynomial_at(std::span<const Word> words, std::size_t index) {
    return words.subspan(index * kRingSize).first<kRingSize>();
}

}  // namespace

Multipliers::Multipliers(std::size_t count, ShimGadget gadget, std::size_t polynomials)
    : count_{count},
      gadget_{gadget},
      rows_{gadget.levels * polynomials},
      spectra_{in_huge_pages<Band>(count * kBands * rows_ * kParts)} {}

Band* Multipliers::spectra_of(std::size_t index) const {
    ensure(index < count_, "there is such a key");
    return spectra_.get() + index * kBands * rows_ * kParts;
}

void Multipliers::set(std::size_t index, std::span<const Word> rows) {
    ensure(rows.size() == words_of_each(), "a key has all its rows");
    for (std::size_t i = 0; i < rows_ * kParts; ++i)
        transform_words(polynomial_at(rows, i), {spectra_of(index) + i, rows_ * kParts});
}

void Multipliers::add_product(std::size_t index, std::span<const Word> factor,
                              std::span<Word, kParts * kRingSize> sum) const {
    const auto polynomials = rows_ / gadget_.levels;
    ensure(factor.size() == polynomials * kRingSize, "a factor has a polynomial for each row of a level");
    // Kept between calls, since new memory would cost more than the arithmetic.
    thread_local std::vector<Pieces> pieces;
    thread_local std::vector<Piece> digits;
    pieces.resize(std::max({pieces.size(), rows_, kParts}));
    digits.resize(std::max(digits.size(), rows_));
    const auto bits = static_cast<unsigned>(gadget_.base_log);
    for (std::size_t row = 0; row < rows_; ++row) {
        const auto levels_above = static_cast<unsigned>(gadget_.levels - 1 - row / polynomials);
        cut_digits(polynomial_at(factor, row % polynomials), {bits * levels_above, bits}, pieces[row]);
    }
    multiply_pieces(spectra_of(index), pieces, std::span{digits}.first(rows_));
    add_joined_words(pieces[0], sum.first<kRingSize>());
    add_joined_words(pieces[1], sum.last<kRingSize>());
}

}  // namespace bioeth::fhe
