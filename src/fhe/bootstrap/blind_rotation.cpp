#include "fhe/bootstrap/blind_rotation.hpp"

#include "fhe/arithmetic/shim.hpp"

namespace bioeth::fhe {
namespace {

/// A vector that straddles two cache lines takes twice as long to read or write.
struct alignas(64) AlignedGlwe {
    std::array<Word, kParts * kRingSize> words;

    std::span<Word, kRingSize> part(std::size_t index) {
        return std::span{words}.subspan(index * kRingSize).first<kRingSize>();
    }
};

}  // namespace

Turns::Turns(const SmallLwe& lwe) {
    std::array<std::size_t, kSmallSize + 1> degrees{};
    check(shim_switch_modulus(lwe.words.data(), degrees.data()));
    first = (2 * kRingSize - degrees.back()) % (2 * kRingSize);
    std::copy_n(degrees.begin(), kSmallSize, by_key_bit.begin());
}

void turn(std::span<Word, kRingSize> polynomial, std::size_t degree) {
    std::array<Word, kRingSize> gain{};
    write_gain_of_turn(polynomial, degree, gain);
    std::ranges::transform(polynomial, gain, polynomial.begin(), std::plus{});
}

Glwe table_polynomial(const std::array<std::uint8_t, 16>& table) {
    constexpr std::size_t kBox = kRingSize / 16;
    Glwe entries;
    for (std::size_t i = 0; i < kRingSize; ++i) body_of(entries)[i] = Word{table[i / kBox]} << kBlockScaleLog;
    return rotated(entries, kBox / 2);
}

void rotate_blindly(const Multipliers& key, std::span<const SmallLwe> lwes, std::span<Glwe> accumulators) {
    ensure(lwes.size() == accumulators.size(), "each rotation has an accumulator");
    const std::vector<Turns> turns(lwes.begin(), lwes.end());
    std::vector<AlignedGlwe> sums(turns.size());
    for (std::size_t i = 0; i < turns.size(); ++i) {
        std::ranges::copy(accumulators[i].words, sums[i].words.begin());
        for (std::size_t part = 0; part < kParts; ++part) turn(sums[i].part(part), turns[i].first);
    }
    AlignedGlwe gain;
    for (std::size_t key_bit = 0; key_bit < kSmallSize; ++key_bit) {
        for (std::size_t i = 0; i < turns.size(); ++i) {
            const auto degree = turns[i].by_key_bit[key_bit];
            if (degree == 0) continue;
            for (std::size_t part = 0; part < kParts; ++part)
                write_gain_of_turn(sums[i].part(part), degree, gain.part(part));
            key.add_product(key_bit, gain.words, sums[i].words);
        }
    }
    for (std::size_t i = 0; i < turns.size(); ++i) std::ranges::copy(sums[i].words, accumulators[i].words.begin());
}

}  // namespace bioeth::fhe
