#pragma once

#include "core/owned.hpp"
#include "fhe/arithmetic/ciphertext.hpp"
#include "fhe/arithmetic/gadgets.hpp"

namespace bioeth::fhe {

/// The library's key switch to the small key, with its key's words rounded to their top 32 bits. Reading the key is
/// most of the work, and that rounding leaves a deviation 9 bits below the key's own noise.
class SmallSwitch {
public:
    static constexpr std::size_t kWordsOfPart = kToSmall.levels * (kSmallSize + 1);

    /// A small LWE's top bits, padded to whole cache lines.
    struct alignas(64) Row {
        std::array<std::uint32_t, (kSmallSize / 16 + 1) * 16> tops;
    };

    SmallSwitch();

    /// What the key has for one bit of the key that it starts from: a small LWE for each level, finest first.
    void set(std::size_t key_bit, std::span<const Word> part);
    /// The key is read once for all, and each core reads a part of it.
    [[nodiscard]] std::vector<SmallLwe> of_each(std::span<const std::span<const Word>> big_lwes) const;

private:
    /// By key bit, then by level.
    Allocated<Row> rows_;
};

}  // namespace bioeth::fhe
