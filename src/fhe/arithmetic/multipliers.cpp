#include "fhe/arithmetic/multipliers.hpp"

#include "fhe/arithmetic/fourier.hpp"
#include "fhe/arithmetic/huge_pages.hpp"

namespace bioeth::fhe {
namespace {

[[gnu::flatten]] BIOETH_VECTORISED void multiply(const Band* key, const Band* digits, std::size_t rows,
                                                 Band* __restrict products) {
    with_widest_lanes([&]<std::size_t Width>() {
        constexpr auto kVectors = Band::kWidth / Width;
        for (std::size_t band = 0; band < kBands; ++band, products += kParts) {
            std::array<Complex<Width>, kParts * kVectors> sums{};
            for (std::size_t row = 0; row < rows; ++row, ++digits, key += kParts) {
#pragma GCC unroll 4
                for (std::size_t i = 0; i < sums.size(); ++i) {
                    const auto lane = i % kVectors * Width;
                    sums[i].add_product(Complex<Width>::of(key[i / kVectors], lane), Complex<Width>::of(*digits, lane));
                }
            }
#pragma GCC unroll 4
            for (std::size_t i = 0; i < sums.size(); ++i)
                sums[i].store_in(products[i / kVectors], i % kVectors * Width);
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

void Multipliers::add_product(std::size_t index, std::span<const Word> factor, Glwe& sum) const {
    const auto polynomials = rows_ / gadget_.levels;
    ensure(factor.size() == polynomials * kRingSize, "a factor has a polynomial for each row of a level");
    // Kept between calls, since new memory would cost more than the arithmetic.
    thread_local std::vector<Band> digits;
    thread_local std::vector<Band> products(kBands * kParts);
    digits.resize(std::max(digits.size(), kBands * rows_));
    const auto bits = static_cast<unsigned>(gadget_.base_log);
    for (std::size_t row = 0; row < rows_; ++row) {
        const auto levels_above = static_cast<unsigned>(gadget_.levels - 1 - row / polynomials);
        transform_digits(polynomial_at(factor, row % polynomials), {bits * levels_above, bits}, {&digits[row], rows_});
    }
    multiply(spectra_of(index), digits.data(), rows_, products.data());
    add_transformed_back({products.data(), kParts}, mask_of(sum));
    add_transformed_back({products.data() + 1, kParts}, body_of(sum));
}

}  // namespace bioeth::fhe
