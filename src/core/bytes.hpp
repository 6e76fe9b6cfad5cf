#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <compare>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"

namespace bioeth {

static_assert(std::endian::native == std::endian::little, "ciphertext words are stored as they lie in memory");

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

[[nodiscard]] inline ByteView bytes_of(std::string_view text) {
    return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

[[nodiscard]] inline std::string_view text_of(ByteView bytes) {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

[[nodiscard]] inline Bytes to_bytes(ByteView bytes) {
    return {bytes.begin(), bytes.end()};
}

void append(Bytes& to, ByteView more);

/// Lower-case digits with no prefix.
[[nodiscard]] std::string to_hex(ByteView bytes);
/// Lower-case digits after "0x".
[[nodiscard]] std::string to_hex0x(ByteView bytes);
/// Takes an even number of digits, with or without "0x". Anything else is Errc::bad_input.
[[nodiscard]] Bytes from_hex(std::string_view hex);

/// The low `size` bytes of `value`, most significant first. `size` may exceed 8.
[[nodiscard]] Bytes big_endian(std::uint64_t value, std::size_t size);
/// Fails with Errc::bad_input when the number needs more than 64 bits.
[[nodiscard]] std::uint64_t from_big_endian(ByteView bytes);

/// A public value of fixed size. Values of different tags do not convert into one another.
template <std::size_t Size, typename Tag>
struct FixedBytes {
    std::array<std::uint8_t, Size> bytes{};

    [[nodiscard]] static FixedBytes from(ByteView source) {
        if (source.size() != Size) fail(Errc::bad_input, "expected {} bytes but found {}", Size, source.size());
        FixedBytes value;
        std::ranges::copy(source, value.bytes.begin());
        return value;
    }
    [[nodiscard]] static FixedBytes parse(std::string_view hex) { return from(from_hex(hex)); }

    [[nodiscard]] std::string hex() const { return to_hex0x(bytes); }
    [[nodiscard]] bool is_zero() const { return *this == FixedBytes{}; }
    operator ByteView() const { return bytes; }
    auto operator<=>(const FixedBytes&) const = default;
};

}  // namespace bioeth
