#include "fhe/bootstrap/squash.hpp"

#include <atomic>

#include "fhe/arithmetic/parallel.hpp"
#include "fhe/arithmetic/wide_multipliers.hpp"
#include "fhe/bootstrap/blind_rotation.hpp"

namespace bioeth::fhe {
namespace {

/// The blind rotation of the table that maps four bits to themselves.
struct Rotation {
    explicit Rotation(const SmallLwe& lwe) : turns{lwe} {
        static_assert(kSquashedScaleLog == 64 + kBlockScaleLog);
        auto identity = table_polynomial({0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15});
        auto& body = accumulator.polynomials.back().high;
        std::ranges::copy(body_of(identity), body.begin());
        turn(body, turns.first);
    }

    /// `gain` is only room to work in.
    void step(const WideMultipliers& key, std::size_t key_bit, WideGlwe& gain) {
        const auto degree = turns.by_key_bit[key_bit];
        if (degree == 0) return;
        for (std::size_t polynomial = 0; polynomial < WideGlwe::kPolynomials; ++polynomial) {
            const auto& [high, low] = accumulator.polynomials[polynomial];
            write_gain_of_turn(high, degree, gain.polynomials[polynomial].high);
            write_gain_of_turn(low, degree, gain.polynomials[polynomial].low);
        }
        ensure(key.add_product(key_bit, gain, accumulator) < WideMultipliers::kLargestError,
               "a squash's products are exact");
    }

    Turns turns;
    WideGlwe accumulator;
};

/// From `first_bit` on. Each core's run reads the key once for all. A few parts seldom divide evenly, so when one run
/// has ended, what is left of a longer one is dealt out again.
void rotate_all(const WideMultipliers& key, std::span<Rotation> rotations, std::size_t first_bit) {
    std::atomic<std::size_t> ended = 0;
    parallel_batches(rotations.size(), kMostRotations, [&](std::size_t first, std::size_t count) {
        const auto run = rotations.subspan(first, count);
        const bool may_split = count > 1 && rotations.size() <= kMostRotations;
        const std::size_t ended_before = ended;
        WideGlwe gain;
        for (auto key_bit = first_bit; key_bit < kSmallSize; ++key_bit) {
            if (may_split && ended > ended_before) return rotate_all(key, run, key_bit);
            for (auto& rotation : run) rotation.step(key, key_bit, gain);
        }
        ++ended;
    });
}

/// Writes the constant term as an LWE, mask first.
void write_constant(const WideGlwe& glwe, std::span<Wide> lwe) {
    for (std::size_t i = 0; i < kSquashedSize; ++i) {
        const auto& mask = glwe.polynomials[i / kRingSize];
        lwe[i] = i % kRingSize == 0 ? mask.at(0) : -mask.at(kRingSize - i % kRingSize);
    }
    lwe[kSquashedSize] = glwe.polynomials.back().at(0);
}

}  // namespace

Squashed Squashed::of(const ServerKey& key, const Integer& value) {
    return std::move(of_each(key, {&value, 1}).front());
}

std::vector<Squashed> Squashed::of_each(const ServerKey& key, std::span<const Integer> values) {
    std::vector<Squashed> all;
    all.reserve(values.size());
    std::vector<Block> pairs;
    std::vector<std::span<Wide>> places;
    for (const auto& value : values) {
        const auto parts = (value.size() + 1) / 2;
        // A value that is publicly zero keeps one part, with no mask.
        all.push_back(Squashed{std::max<std::size_t>(parts, 1)});
        for (std::size_t part = 0; part < parts; ++part) {
            pairs.push_back(value[2 * part]);
            if (2 * part + 1 < value.size()) pairs.back() += value[2 * part + 1].shifted(kDigitBits);
            places.push_back(std::span{all.back().words_}.subspan(part * kPartWords, kPartWords));
        }
    }
    const auto lwes = key.each_to_small(pairs);
    std::vector<Rotation> rotations(lwes.begin(), lwes.end());
    rotate_all(key.squashing_key(), rotations, 0);
    for (std::size_t i = 0; i < rotations.size(); ++i) write_constant(rotations[i].accumulator, places[i]);
    return all;
}

Squashed Squashed::parse(ByteView stored) {
    constexpr std::size_t kPartBytes = kPartWords * sizeof(Wide);
    constexpr std::size_t kMostParts = 256 / kSquashedBits;
    if (stored.empty() || stored.size() % kPartBytes != 0 || stored.size() / kPartBytes > kMostParts) {
        fail(Errc::bad_input, "a result ciphertext cannot have {} bytes", stored.size());
    }
    Squashed squashed{stored.size() / kPartBytes};
    std::ranges::copy(stored, reinterpret_cast<std::uint8_t*>(squashed.words_.data()));
    return squashed;
}

}  // namespace bioeth::fhe
