#include "fhe/arithmetic/gate.hpp"

#include "fhe/arithmetic/fourier.hpp"

namespace bioeth::fhe {
namespace {

constexpr std::size_t kRows = kParts * Gate::kLevels;

/// For each level of one product: which of the factor's digits it takes.
using Levels = std::array<std::size_t, Gate::kLevels>;

/// Kept between calls, since new memory would cost more than the arithmetic.
struct Scratch {
    /// By band, then by digit or sum, then by part.
    std::vector<Band> of_digits;
    std::vector<Band> of_sums;
};

/// Counts through the masks and bodies of all.
template <typename Ciphertext>
auto part_of(std::span<Ciphertext> all, std::size_t part) {
    return std::span{all[part / kParts].words}.subspan(part % kParts * kRingSize).template first<kRingSize>();
}

BIOETH_VECTORISED void subtract(Word* __restrict from, const Word* __restrict words) {
    for (std::size_t i = 0; i < kParts * kRingSize; ++i) from[i] -= words[i];
}

/// Some lanes of one band, for a sum's mask and body at once: they share the digits, and neither waits for the other.
template <std::size_t Width>
void add_product(const Band* gate, const Band* digits, const Levels& levels, std::size_t lane, Band* sum) {
    std::array<Complex<Width>, kParts> parts;
    for (std::size_t part = 0; part < kParts; ++part) parts[part] = Complex<Width>::of(sum[part], lane);
#pragma GCC unroll 8
    for (std::size_t row = 0; row < kRows; ++row) {
        const auto digit = Complex<Width>::of(digits[kParts * levels[row / kParts] + row % kParts], lane);
        for (std::size_t part = 0; part < kParts; ++part)
            parts[part].add_product(Complex<Width>::of(gate[kParts * row + part], lane), digit);
    }
    for (std::size_t part = 0; part < kParts; ++part) parts[part].store_in(sum[part], lane);
}

/// Band by band, so that a gate's and a factor's stay in the nearest cache for all products.
[[gnu::flatten]] BIOETH_VECTORISED void multiply(const Band* gate, const Band* digits, std::size_t digit_count,
                                                 std::span<const Levels> products, Band* sums) {
    with_widest_lanes([&]<std::size_t Width>() {
        for (std::size_t band = 0; band < kBands; ++band, gate += kParts * kRows, digits += kParts * digit_count) {
            for (const auto levels : products) {
                for (std::size_t lane = 0; lane < Band::kWidth; lane += Width)
                    add_product<Width>(gate, digits, levels, lane, sums);
                sums += kParts;
            }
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
    auto& [of_digits, of_sums] = scratch;
    of_digits.resize(std::max(of_digits.size(), kBands * kParts * depths.size()));
    of_sums.assign(kBands * kParts * sums.size(), {});
    for (std::size_t gate = 0; gate < gates.size(); ++gate) {
        for (std::size_t i = 0; i < kParts * depths.size(); ++i) {
            transform_digits(part_of(factors.subspan(gate), i % kParts), {depths[i / kParts], base_log},
                             {&of_digits[i], kParts * depths.size()});
        }
        multiply(gates[gate].spectra_.data(), of_digits.data(), depths.size(), products, of_sums.data());
    }
    for (std::size_t i = 0; i < kParts * sums.size(); ++i)
        add_transformed_back({&of_sums[i], kParts * sums.size()}, part_of(sums, i));
}

Glwe Gate::choose(Glwe if_zero, Glwe if_one) const {
    subtract(if_one.words.data(), if_zero.words.data());
    add_products({this, 1}, {&if_one, 1}, std::array{0U}, {&if_zero, 1});
    return if_zero;
}

}  // namespace bioeth::fhe
