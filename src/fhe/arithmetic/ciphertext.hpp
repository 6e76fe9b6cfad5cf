#pragma once

#include <tfhe_shim.h>

#include "core/bytes.hpp"

namespace bioeth::fhe {

/// An element of the integers modulo 2^64.
using Word = std::uint64_t;
/// An element of the integers modulo 2^128.
using Wide = __uint128_t;

constexpr std::size_t kRingSize = SHIM_RING_SIZE;
constexpr unsigned kRingLog = 11;
constexpr std::size_t kSmallSize = SHIM_SMALL_SIZE;
/// A radix block holds its digit at this bit, below two bits for carries and one of padding.
constexpr unsigned kBlockScaleLog = 59;
constexpr unsigned kDigitBits = 2;

[[nodiscard]] constexpr Word bit(unsigned position) {
    return Word{1} << position;
}

[[nodiscard]] constexpr std::size_t digits_for(std::size_t bits) {
    return (bits + kDigitBits - 1) / kDigitBits;
}

/// The words of a ciphertext, mask first. The tag names its key, so that ciphertexts under different keys never mix.
/// A new one is a noiseless encryption of zero.
template <std::size_t Size, typename Key>
struct Ciphertext {
    std::vector<Word> words = std::vector<Word>(Size);

    Ciphertext& operator+=(const Ciphertext& other) {
        for (std::size_t i = 0; i < Size; ++i) words[i] += other.words[i];
        return *this;
    }
    Ciphertext& operator-=(const Ciphertext& other) {
        for (std::size_t i = 0; i < Size; ++i) words[i] -= other.words[i];
        return *this;
    }
    /// Multiplies plaintext and noise by 2^bits.
    [[nodiscard]] Ciphertext shifted(unsigned bits) const {
        auto result = *this;
        for (auto& word : result.words) word <<= bits;
        return result;
    }
    /// Adds a constant to the plaintext of an LWE ciphertext.
    [[nodiscard]] Ciphertext plus(Word constant) const {
        auto result = *this;
        result.words.back() += constant;
        return result;
    }
    bool operator==(const Ciphertext&) const = default;
};

/// LWE under the key that uploads and queries are encrypted to.
using InputLwe = Ciphertext<kRingSize + 1, struct InputKey>;
/// LWE under the compute key: one digit of a radix integer.
using Block = Ciphertext<kRingSize + 1, struct ComputeKey>;
/// LWE under the short key that a bootstrap starts from.
using SmallLwe = Ciphertext<kSmallSize + 1, struct SmallKey>;
/// A mask polynomial and a body polynomial modulo X^2048 + 1, under the table key unless a function says otherwise.
using Glwe = Ciphertext<2 * kRingSize, struct RingKey>;

[[nodiscard]] inline ByteView bytes_of_words(std::span<const Word> words) {
    return {reinterpret_cast<const std::uint8_t*>(words.data()), words.size_bytes()};
}

/// Errc::bad_input unless `bytes` holds exactly `count` words.
[[nodiscard]] inline std::vector<Word> words_of_bytes(ByteView bytes, std::size_t count) {
    if (bytes.size() != count * sizeof(Word)) {
        fail(Errc::bad_input, "a ciphertext has {} bytes in place of {}", bytes.size(), count * sizeof(Word));
    }
    std::vector<Word> words(count);
    std::ranges::copy(bytes, reinterpret_cast<std::uint8_t*>(words.data()));
    return words;
}

}  // namespace bioeth::fhe
