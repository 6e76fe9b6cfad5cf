#include "chain/rlp.hpp"

namespace bioeth::chain::rlp {
namespace {

ByteView without_leading_zeros(ByteView value) {
    while (!value.empty() && value.front() == 0) value = value.subspan(1);
    return value;
}

Bytes prefixed(std::size_t base, ByteView payload) {
    constexpr std::size_t kLongestShort = 55;
    Bytes encoded;
    if (payload.size() <= kLongestShort) {
        encoded.push_back(static_cast<std::uint8_t>(base + payload.size()));
    } else {
        const auto size = big_endian(payload.size(), 8);
        encoded.push_back(static_cast<std::uint8_t>(base + kLongestShort + without_leading_zeros(size).size()));
        append(encoded, without_leading_zeros(size));
    }
    append(encoded, payload);
    return encoded;
}

}  // namespace

Bytes string(ByteView bytes) {
    return bytes.size() == 1 && bytes[0] < 0x80 ? to_bytes(bytes) : prefixed(0x80, bytes);
}

Bytes number(std::uint64_t value) {
    return number(big_endian(value, 8));
}

Bytes number(ByteView value) {
    return string(without_leading_zeros(value));
}

Bytes list(const std::vector<Bytes>& items) {
    Bytes payload;
    for (const auto& item : items) append(payload, item);
    return prefixed(0xc0, payload);
}

}  // namespace bioeth::chain::rlp
