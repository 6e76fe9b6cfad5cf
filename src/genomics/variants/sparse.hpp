#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

namespace bioeth::genomics {

static_assert(std::endian::native == std::endian::little);

template <typename Word>
[[nodiscard]] Word word_at(const void* bytes, std::size_t index) {
    Word word;
    std::memcpy(&word, static_cast<const char*>(bytes) + index * sizeof word, sizeof word);
    return word;
}

/// Visits the samples below `count` that `stand_out`, until `visit` gives false. Gives that sample, or else `count`.
///
/// Few people have any one variant, and a branch on each would be slow and unpredictable. So `stands_out` is asked of
/// 64 at a time, in a loop that the compiler can vectorise.
template <typename Test, typename Visit>
[[gnu::always_inline]] inline std::uint32_t visit_sparse(std::uint32_t count, Test stands_out, Visit visit) {
    constexpr std::size_t kBlock = 64;
    for (std::size_t start = 0; start < count; start += kBlock) {
        std::uint64_t bits = 0;
        if (start + kBlock <= count) {
            std::array<std::uint8_t, kBlock> flags;
            for (std::size_t i = 0; i < kBlock; ++i) flags[i] = stands_out(start + i) ? 1 : 0;
            // The product gathers the lowest bits of eight bytes in its highest byte.
            for (std::size_t i = 0; i < kBlock / 8; ++i)
                bits |= word_at<std::uint64_t>(flags.data(), i) * 0x0102040810204080 >> 56 << 8 * i;
        } else {
            for (auto i = count - start; i-- > 0;) bits = bits << 1 | (stands_out(start + i) ? 1 : 0);
        }
        for (; bits != 0; bits &= bits - 1) {
            const auto sample = static_cast<std::uint32_t>(start + std::countr_zero(bits));
            if (!visit(sample)) return sample;
        }
    }
    return count;
}

}  // namespace bioeth::genomics
