#include "core/bytes.hpp"

#include <sodium.h>

namespace bioeth {

void append(Bytes& to, ByteView more) {
    to.insert(to.end(), more.begin(), more.end());
}

std::string to_hex(ByteView bytes) {
    std::string hex(bytes.size() * 2, '\0');
    if (!bytes.empty()) sodium_bin2hex(hex.data(), hex.size() + 1, bytes.data(), bytes.size());
    return hex;
}

std::string to_hex0x(ByteView bytes) {
    return "0x" + to_hex(bytes);
}

Bytes from_hex(std::string_view hex) {
    if (hex.starts_with("0x") || hex.starts_with("0X")) hex.remove_prefix(2);
    Bytes bytes(hex.size() / 2);
    if (hex.empty()) return bytes;
    if (hex.size() % 2 != 0 ||
        sodium_hex2bin(bytes.data(), bytes.size(), hex.data(), hex.size(), nullptr, nullptr, nullptr) != 0) {
        fail(Errc::bad_input, "expected an even number of hexadecimal digits");
    }
    return bytes;
}

Bytes big_endian(std::uint64_t value, std::size_t size) {
    Bytes bytes(size);
    for (std::size_t at = size; at > 0; --at, value >>= 8) bytes[at - 1] = static_cast<std::uint8_t>(value);
    return bytes;
}

std::uint64_t from_big_endian(ByteView bytes) {
    std::uint64_t value = 0;
    for (const auto byte : bytes) {
        if (value >> 56 != 0) fail(Errc::bad_input, "a number does not fit in 64 bits");
        value = value << 8 | byte;
    }
    return value;
}

}  // namespace bioeth
