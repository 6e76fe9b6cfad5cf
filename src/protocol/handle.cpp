#include "protocol/handle.hpp"

namespace bioeth::protocol {
namespace {

constexpr std::array<std::pair<ValueType, unsigned>, 8> kWidths{{{ValueType::boolean, 1},
                                                                 {ValueType::u8, 8},
                                                                 {ValueType::u16, 16},
                                                                 {ValueType::u32, 32},
                                                                 {ValueType::u64, 64},
                                                                 {ValueType::u128, 128},
                                                                 {ValueType::u160, 160},
                                                                 {ValueType::u256, 256}}};

}  // namespace

unsigned bits_of(ValueType type) {
    for (const auto& [known, bits] : kWidths) {
        if (known == type) return bits;
    }
    fail(Errc::bad_input, "{} is not a supported type of ciphertext", static_cast<unsigned>(type));
}

ValueType type_with_bits(std::size_t bits) {
    for (const auto& [type, known] : kWidths) {
        if (known == bits) return type;
    }
    fail(Errc::bad_input, "no type of ciphertext has {} bits", bits);
}

ValueType type_of(const Handle& handle) {
    return ValueType{handle.bytes[30]};
}

Handle input_handle(const Digest& hash, std::size_t place, chain::ChainId chain, ValueType type) {
    auto bytes = to_bytes(ByteView{hash}.first(21));
    bytes.push_back(static_cast<std::uint8_t>(place));
    append(bytes, big_endian(number_of(chain), 8));
    bytes.push_back(static_cast<std::uint8_t>(type));
    bytes.push_back(0);
    return Handle::from(bytes);
}

DatasetId dataset_id(std::string_view name) {
    return DatasetId::from(keccak256(bytes_of(name)));
}

}  // namespace bioeth::protocol
