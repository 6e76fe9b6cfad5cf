#include "privacy/discrete_gaussian.hpp"

#include <sodium.h>

#include <bit>
#include <cstring>

namespace bioeth::privacy {
namespace {

constexpr std::uint64_t kMillionthsInOne = 1'000'000;
constexpr std::size_t kPoolBytes = 1024;
/// A draw beyond so many scales is made again, so that nothing overflows. That leaves out a chance below e^-100,000.
constexpr std::uint64_t kMostScales = 500;

}  // namespace

DiscreteGaussian::DiscreteGaussian(std::uint64_t deviation_thousandths, Secret seed)
    : variance_{deviation_thousandths * deviation_thousandths},
      scale_{deviation_thousandths / 1000 + 1},
      seed_{std::move(seed)},
      pool_{kPoolBytes},
      used_{kPoolBytes} {
    ensure(deviation_thousandths > 0 && deviation_thousandths <= kMostThousandths,
           "the noise has a deviation that can be drawn");
    ensure(seed_.size() == crypto_stream_chacha20_KEYBYTES, "a seed has its size");
    require_sodium();
}

void DiscreteGaussian::refill_pool() {
    const auto nonce = big_endian(pools_++, crypto_stream_chacha20_NONCEBYTES);
    crypto_stream_chacha20(pool_.expose_mutable().data(), kPoolBytes, nonce.data(), seed_.expose().data());
    used_ = 0;
}

std::uint64_t DiscreteGaussian::random_bits(unsigned count) {
    if (bits_left_ < count) {
        if (used_ == kPoolBytes) refill_pool();
        std::memcpy(&word_, pool_.expose().data() + used_, sizeof word_);
        used_ += sizeof word_;
        bits_left_ = 64;
    }
    bits_left_ -= count;
    return std::exchange(word_, word_ >> count) % (std::uint64_t{1} << count);
}

std::uint64_t DiscreteGaussian::uniform_below(std::uint64_t bound) {
    while (true) {
        if (const auto value = random_bits(static_cast<unsigned>(std::bit_width(bound - 1))); value < bound)
            return value;
    }
}

bool DiscreteGaussian::coin(Wide numerator, Wide denominator) {
    // Compares a random number with the fraction, a byte at a time, as in long division.
    constexpr unsigned kBits = 8;
    while (true) {
        const Wide low = random_bits(kBits) * denominator;
        numerator <<= kBits;
        if (numerator <= low) return false;
        numerator -= low;
        if (numerator >= denominator) return true;
    }
}

bool DiscreteGaussian::exponential_coin(Wide numerator, Wide denominator) {
    for (; numerator > denominator; numerator -= denominator) {
        if (!exponential_coin(1, 1)) return false;
    }
    // The denominator has at most 108 bits, so this overflows only after 4,096 heads, whose chance is 1 / 4096!.
    unsigned tosses = 1;
    while (coin(numerator, denominator * tosses)) ++tosses;
    return tosses % 2 == 1;
}

std::int64_t DiscreteGaussian::laplace() {
    while (true) {
        const auto remainder = uniform_below(scale_);
        if (!exponential_coin(remainder, scale_)) continue;
        std::uint64_t scales = 0;
        while (exponential_coin(1, 1)) ++scales;
        const auto size = static_cast<std::int64_t>(remainder + scale_ * scales);
        const bool is_negative = random_bits(1) == 1;
        if (scales < kMostScales && !(is_negative && size == 0)) return is_negative ? -size : size;
    }
}

std::int64_t DiscreteGaussian::draw() {
    // The chance to keep y is exp(-(|y| - variance / scale)² / (2 variance)), here with the fractions cleared.
    const Wide denominator = Wide{2} * variance_ * scale_ * scale_ * kMillionthsInOne;
    while (true) {
        const auto candidate = laplace();
        const auto scaled = static_cast<std::uint64_t>(std::abs(candidate)) * scale_ * kMillionthsInOne;
        const Wide distance = std::max(scaled, variance_) - std::min(scaled, variance_);
        if (exponential_coin(distance * distance, denominator)) return candidate;
    }
}

}  // namespace bioeth::privacy
