#pragma once

#include <concepts>

#include "chain/types.hpp"

namespace bioeth::chain {

/// A Solidity value: a number, some bytes, or a list of values, which may have names.
class AbiValue {
public:
    AbiValue() = default;
    template <std::integral Number>
    AbiValue(Number number) : bytes_{big_endian(static_cast<std::uint64_t>(number), 32)} {}
    template <std::size_t Size, typename Tag>
    AbiValue(const FixedBytes<Size, Tag>& value) : bytes_{to_bytes(value)} {}
    AbiValue(Bytes bytes) : bytes_{std::move(bytes)} {}
    AbiValue(const std::string& text) : bytes_{to_bytes(bytes_of(text))} {}

    /// An array or a struct.
    [[nodiscard]] static AbiValue list(std::vector<AbiValue> items, std::vector<std::string> names = {});
    template <typename Item>
    [[nodiscard]] static AbiValue list_of(const std::vector<Item>& items) {
        return list({items.begin(), items.end()});
    }

    /// Errc::bad_input above 64 bits.
    [[nodiscard]] std::uint64_t number() const { return from_big_endian(bytes_); }
    [[nodiscard]] bool flag() const { return number() != 0; }
    [[nodiscard]] const Bytes& bytes() const { return bytes_; }
    [[nodiscard]] std::string text() const { return std::string{text_of(bytes_)}; }
    template <typename Fixed>
    [[nodiscard]] Fixed as() const {
        return Fixed::from(bytes_);
    }
    template <typename Fixed>
    [[nodiscard]] std::vector<Fixed> as_list() const {
        std::vector<Fixed> values;
        values.reserve(items_.size());
        for (const auto& item : items_) values.push_back(item.as<Fixed>());
        return values;
    }

    [[nodiscard]] const std::vector<AbiValue>& items() const { return items_; }
    [[nodiscard]] bool has(std::string_view name) const { return std::ranges::count(names_, name) > 0; }
    [[nodiscard]] const AbiValue& operator[](std::string_view name) const;

private:
    Bytes bytes_;
    std::vector<AbiValue> items_;
    std::vector<std::string> names_;
};

/// A Solidity type, with the name of the parameter that has it.
struct AbiType {
    enum class Kind { number, address, fixed_bytes, bytes, array, tuple };

    /// From its canonical spelling, such as "(uint8,bytes32[])". Signed numbers and fixed arrays are not supported.
    [[nodiscard]] static AbiType parse(std::string_view spelling);

    [[nodiscard]] bool is_dynamic() const;

    Kind kind = Kind::tuple;
    /// In bits, for the first three kinds.
    unsigned width = 0;
    /// A tuple's fields, or an array's one element.
    std::vector<AbiType> parts = {};
    std::string spelling = {};
    std::string name = {};
};

/// Errc::bad_input when a value does not fit its type.
[[nodiscard]] Bytes abi_encode(const AbiType& type, const AbiValue& value);
/// `tuple` is a tuple's canonical spelling. The same as Solidity's abi.encode.
[[nodiscard]] Bytes abi_encode(std::string_view tuple, std::vector<AbiValue> values);
/// Errc::bad_input when `data` is malformed. Its work is bounded by the size of `data`.
[[nodiscard]] AbiValue abi_decode(const AbiType& type, ByteView data);

}  // namespace bioeth::chain
