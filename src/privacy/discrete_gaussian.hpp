#pragma once

#include <cstdint>

#include "core/secret.hpp"

namespace bioeth::privacy {

/// Algorithms 1 to 3 of Canonne, Kamath and Steinke, "The Discrete Gaussian for Differential Privacy" (NeurIPS 2020),
/// in whole numbers, on a secret seed that ChaCha20 stretches. Floating point would leave gaps that give counts away.
/// For one thread.
class DiscreteGaussian {
public:
    /// Up to here, every fraction fits 128 bits.
    static constexpr std::uint64_t kMostThousandths = 100'000'000;

    explicit DiscreteGaussian(std::uint64_t deviation_thousandths, Secret seed = Secret::random(32));

    /// Gives x with a chance in proportion to exp(-x² / (2 deviation²)).
    [[nodiscard]] std::int64_t draw();

private:
    using Wide = __uint128_t;

    void refill_pool();
    [[nodiscard]] std::uint64_t random_bits(unsigned count);
    [[nodiscard]] std::uint64_t uniform_below(std::uint64_t bound);
    /// True with the chance `numerator` / `denominator`, which is at most 1.
    [[nodiscard]] bool coin(Wide numerator, Wide denominator);
    /// True with the chance exp(-`numerator` / `denominator`).
    [[nodiscard]] bool exponential_coin(Wide numerator, Wide denominator);
    [[nodiscard]] std::int64_t laplace();

    /// In millionths.
    std::uint64_t variance_;
    /// Of the Laplace draws that are thinned out.
    std::uint64_t scale_;
    Secret seed_;
    std::uint64_t pools_ = 0;
    Secret pool_;
    std::size_t used_;
    std::uint64_t word_ = 0;
    unsigned bits_left_ = 0;
};

}  // namespace bioeth::privacy
