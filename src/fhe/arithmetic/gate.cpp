#include "fhe/arithmetic/gate.hpp"

#include "fhe/arithmetic/fourier.hpp"
#include "fhe/arithmetic/vectorised.hpp"

namespace bioeth::fhe {
namespace {

constexpr std::size_t kRows = kParts * Gate::kLevels;
constexpr std::size_t kPieceSize = kPieceBands * kRows * kParts;

/// For each level of one product: which of the factor's digits it takes.
using Levels = std::array<std::size_t, Gate::kLevels>;

/// Kept between calls, since new memory would cost more than the arithmetic.
struct Scratch {
    /// By digit, then by part. The sums take their place on the way back.
    std::vector<Pieces> polynomials;
    /// Of one piece: by digit, then by part.
    std::vector<Piece> of_digits;
    /// By piece, then by sum, then by part.
    std::vector<Piece> of_sums;
};

/// Counts through the masks and bodies of all.
template <typename Ciphertext>
auto part_of(std::span<Ciphertext> all, std::size_t part) {
    return std::span{all[part / kParts].words}.subspan(part % kParts * kRingSize).template first<kRingSize>();
}

BIOETH_VECTORISED void subtract(Word* __restrict from, const Word* __restrict words) {
    for (std::size_t i = 0; i < kParts * kRingSize; ++i) from[i] -= words[i];
}

/// One piece, for the masks and bodies of `Count` sums at once. They share the gate, and none waits for another. The
/// first gate's products start the sums, and the others' are added.
template <std::size_t Width, std::size_t Count>
void multiply(const Band* gate, const Piece* digits, const Levels* levels, bool is_first, Piece* sums) {
    std::array<const Piece*, Count * Gate::kLevels> factors{};
    for (std::size_t i = 0; i < factors.size(); ++i)
        factors[i] = digits + kParts * levels[i / Gate::kLevels][i % Gate::kLevels];
#pragma GCC unroll 1
    for (std::size_t point = 0; point < kPiecePoints; point += Width) {
        const auto band = point / Band::kWidth;
        const auto lane = point % Band::kWidth;
        std::array<Complex<Width>, Count * kParts> parts{};
        if (!is_first) {
#pragma GCC unroll 8
            for (std::size_t i = 0; i < parts.size(); ++i) parts[i] = Complex<Width>::of(sums[i].bands[band], lane);
        }
#pragma GCC unroll 8
        for (std::size_t row = 0; row < kRows; ++row) {
            const auto mask = Complex<Width>::of(gate[kParts * (band * kRows + row)], lane);
            const auto body = Complex<Width>::of(gate[kParts * (band * kRows + row) + 1], lane);
#pragma GCC unroll 4
            for (std::size_t i = 0; i < Count; ++i) {
                const auto digit =
                    Complex<Width>::of(factors[i * Gate::kLevels + row / kParts][row % kParts].bands[band], lane);
                parts[kParts * i].add_product(mask, digit);
                parts[kParts * i + 1].add_product(body, digit);
            }
        }
#pragma GCC unroll 8
        for (std::size_t i = 0; i < parts.size(); ++i) parts[i].store_in(sums[i].bands[band], lane);
    }
}

/// Where a gate stands among those whose products are added up.
struct Place {
    bool is_first;
    bool is_last;
};

/// From the digits in the scratch's polynomials. The last gate leaves the sums there.
void multiply_pieces(const Band* gate, std::size_t digit_count, std::span<const Levels> products, Place place,
                     Scratch& scratch) {
    with_widest_lanes([=, polynomials = std::span{scratch.polynomials}, digits = scratch.of_digits.data(),
                       all_sums = scratch.of_sums.data(), &roots = all_roots()]<std::size_t Width>() {
        const auto sum_parts = kParts * products.size();
        for (std::size_t piece = 0; piece < kPieces; ++piece) {
            const Band* rows = gate + piece * kPieceSize;
            // A lone gate keeps no sums between pieces.
            Piece* sums = all_sums + (place.is_first && place.is_last ? 0 : piece * sum_parts);
            Fetcher fetcher{rows, 0};
            transform_pieces<Width>(piece, roots, polynomials.first(kRows), digits,
                                    [&] { fetcher.fetch<kPieceSize / (2 * kRows)>(); });
            transform_pieces<Width>(piece, roots, polynomials.subspan(kRows, kParts * digit_count - kRows),
                                    digits + kRows, [] {});
            std::size_t sum = 0;
            for (; sum + 2 <= products.size(); sum += 2)
                multiply<Width, 2>(rows, digits, &products[sum], place.is_first, sums + kParts * sum);
            if (sum < products.size())
                multiply<Width, 1>(rows, digits, &products[sum], place.is_first, sums + kParts * sum);
            if (place.is_last) transform_pieces_back<Width>(piece, roots, sums, polynomials.first(sum_parts), [] {});
        }
    });
}

}  // namespace

Gate::Gate(std::span<const Glwe> rows, ShimGadget gadget)
    : base_log_{static_cast<unsigned>(gadget.base_log)}, spectra_(kBands * kRows * kParts) {
    ensure(gadget.levels == kLevels && rows.size() == kRows, "a gate has two rows for each of its levels");
    for (std::size_t i = 0; i < kRows * kParts; ++i) transform_words(part_of(rows, i), {&spectra_[i], kRows * kParts});
}

void Gate::add_products(std::span<const Gate> gates, std::span<const Glwe> factors, std::span<const unsigned> shifts,
                        std::span<Glwe> sums) {
    ensure(!gates.empty() && gates.size() == factors.size() && shifts.size() == sums.size(), "products have all parts");
    const auto base_log = gates.front().base_log_;
    std::vector<unsigned> depths;
    std::vector<Levels> products(shifts.size());
    for (std::size_t i = 0; i < shifts.size(); ++i) {
        for (unsigned level = 0; level < kLevels; ++level) {
            const unsigned depth = shifts[i] + base_log * level;
            products[i][level] = static_cast<std::size_t>(std::ranges::find(depths, depth) - depths.begin());
            if (products[i][level] == depths.size()) depths.push_back(depth);
        }
    }

    thread_local Scratch scratch;
    auto& [polynomials, of_digits, of_sums] = scratch;
    const auto digit_parts = kParts * depths.size();
    const auto sum_parts = kParts * sums.size();
    polynomials.resize(std::max({polynomials.size(), digit_parts, sum_parts}));
    of_digits.resize(std::max(of_digits.size(), digit_parts));
    of_sums.resize(std::max(of_sums.size(), kPieces * sum_parts));
    for (std::size_t gate = 0; gate < gates.size(); ++gate) {
        for (std::size_t i = 0; i < digit_parts; ++i)
            cut_digits(part_of(factors.subspan(gate), i % kParts), {depths[i / kParts], base_log}, polynomials[i]);
        multiply_pieces(gates[gate].spectra_.data(), depths.size(), products, {gate == 0, gate + 1 == gates.size()},
                        scratch);
    }
    for (std::size_t i = 0; i < sum_parts; ++i) add_joined_words(polynomials[i], part_of(sums, i));
}

Glwe Gate::choose(Glwe if_zero, Glwe if_one) const {
    subtract(if_one.words.data(), if_zero.words.data());
    add_products({this, 1}, {&if_one, 1}, std::array{0U}, {&if_zero, 1});
    return if_zero;
}

}  // namespace bioeth::fhe
