#include "fhe/batch/sampling.hpp"

#include <sodium.h>

#include "fhe/arithmetic/vectorised.hpp"

namespace bioeth::fhe {
namespace {

/// Without the instruction, std::popcount may look secret bytes up in a table.
Word count_ones(Word bits) {
    bits -= bits >> 1 & 0x5555555555555555;
    bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
    bits = (bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0f;
    bits += bits >> 8;
    bits += bits >> 16;
    return (bits + (bits >> 32)) & 0xff;
}

BIOETH_VECTORISED void shape_witness(std::int64_t* words) {
    // Thirds of 2^62 differ by one part in 2^60.
    for (std::size_t i = 0; i < kUploadRowCells; ++i) {
        words[i] = static_cast<std::int64_t>((static_cast<Word>(words[i]) >> 2) * 3 >> 62) - 1;
    }
    for (std::size_t i = kUploadRowCells; i < kWitnessSize; ++i) {
        const auto coins = static_cast<Word>(words[i]) % bit(2 * kWitnessBound);
        words[i] = static_cast<std::int64_t>(count_ones(coins)) - kWitnessBound;
    }
}

}  // namespace

void Seed::draw_words(Purpose purpose, std::size_t number, Witness& words) const {
    static_assert(crypto_stream_chacha20_KEYBYTES == 32 && crypto_stream_chacha20_NONCEBYTES == sizeof(Word));
    const Word nonce = 2 * number + static_cast<Word>(purpose);
    crypto_stream_chacha20(reinterpret_cast<std::uint8_t*>(words.data()), sizeof(words),
                           reinterpret_cast<const std::uint8_t*>(&nonce), key_.expose().data());
}

void Seed::draw_witness(std::size_t number, Witness& witness) const {
    draw_words(Purpose::witness, number, witness);
    shape_witness(witness.data());
}

void Seed::draw_mask(std::size_t number, Witness& mask) const {
    draw_words(Purpose::mask, number, mask);
    for (auto& word : mask) word >>= 64 - kResponseBits;
}

}  // namespace bioeth::fhe
