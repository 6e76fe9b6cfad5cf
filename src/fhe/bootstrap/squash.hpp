#pragma once

#include "fhe/bootstrap/radix.hpp"

namespace bioeth::fhe {

constexpr std::size_t kSquashedSize = SHIM_SQUASHED_SIZE;
/// A squashed ciphertext holds two digits at this bit, below one bit of padding.
constexpr unsigned kSquashedScaleLog = 123;
constexpr unsigned kSquashedBits = 2 * kDigitBits;

/// An integer whose noise is so far below its digits that key parties can hide it under noise of their own.
class Squashed {
public:
    [[nodiscard]] static Squashed of(const ServerKey& key, const Integer& value);
    /// They share their reading of the keys. Each has the bytes that it would have alone.
    [[nodiscard]] static std::vector<Squashed> of_each(const ServerKey& key, std::span<const Integer> values);
    /// Errc::bad_input unless `stored` is a whole number of parts, of at most 256 bits in all.
    [[nodiscard]] static Squashed parse(ByteView stored);

    [[nodiscard]] ByteView bytes() const {
        return {reinterpret_cast<const std::uint8_t*>(words_.data()), words_.size() * sizeof(Wide)};
    }
    /// Each part holds four bits, lowest first.
    [[nodiscard]] std::size_t parts() const { return words_.size() / kPartWords; }
    [[nodiscard]] std::span<const Wide> mask(std::size_t part) const {
        return std::span{words_}.subspan(part * kPartWords, kSquashedSize);
    }
    [[nodiscard]] Wide body(std::size_t part) const { return words_[part * kPartWords + kSquashedSize]; }

private:
    static constexpr std::size_t kPartWords = kSquashedSize + 1;

    explicit Squashed(std::size_t parts) : words_(parts * kPartWords) {}

    std::vector<Wide> words_;
};

}  // namespace bioeth::fhe
