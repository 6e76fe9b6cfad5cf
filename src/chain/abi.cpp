#include "chain/abi.hpp"

#include "core/number.hpp"

namespace bioeth::chain {
namespace {

using Kind = AbiType::Kind;
constexpr std::size_t kWord = 32;

std::vector<AbiType> parse_fields(std::string_view fields) {
    std::vector<AbiType> parts;
    int depth = 0;
    std::size_t start = 0;
    for (std::size_t at = 0; at <= fields.size() && !fields.empty(); ++at) {
        if (at == fields.size() || (fields[at] == ',' && depth == 0)) {
            parts.push_back(AbiType::parse(fields.substr(start, at - start)));
            start = at + 1;
        } else {
            depth += static_cast<int>(fields[at] == '(') - static_cast<int>(fields[at] == ')');
        }
    }
    return parts;
}

unsigned number_after(std::string_view spelling, std::string_view prefix) {
    return spelling.starts_with(prefix) ? parse_digits<unsigned>(spelling.substr(prefix.size())).value_or(0) : 0;
}

std::size_t head_size(const AbiType& type) {
    if (type.kind != Kind::tuple || type.is_dynamic()) return kWord;
    std::size_t size = 0;
    for (const auto& part : type.parts) size += head_size(part);
    return size;
}

const AbiType& type_of_item(const AbiType& list, std::size_t index) {
    return list.parts[list.kind == Kind::array ? 0 : index];
}

/// Whether a big-endian word is below 2^bits.
bool fits(ByteView word, unsigned bits) {
    const auto first = std::ranges::find_if(word, [](auto byte) { return byte != 0; });
    return first == word.end() || (word.end() - first - 1) * 8 + std::bit_width(*first) <= bits;
}

Bytes encode_items(const AbiType& list, const std::vector<AbiValue>& items) {
    std::size_t heads_size = 0;
    for (std::size_t i = 0; i < items.size(); ++i) heads_size += head_size(type_of_item(list, i));
    Bytes heads;
    Bytes tails;
    for (std::size_t i = 0; i < items.size(); ++i) {
        const auto& type = type_of_item(list, i);
        if (type.is_dynamic()) append(heads, big_endian(heads_size + tails.size(), kWord));
        append(type.is_dynamic() ? tails : heads, abi_encode(type, items[i]));
    }
    append(heads, tails);
    return heads;
}

class Decoder {
public:
    explicit Decoder(std::size_t size) : budget_{size} {}

    AbiValue decode(const AbiType& type, ByteView data) {
        if (type.kind == Kind::tuple) return decode_items(type, type.parts.size(), data);
        const auto word = take(data, kWord);
        if (type.kind == Kind::array) return decode_items(type, from_big_endian(word), data.subspan(kWord));
        if (type.kind == Kind::bytes) return to_bytes(take(data.subspan(kWord), from_big_endian(word)));
        if (type.kind == Kind::fixed_bytes) return to_bytes(word.first(type.width / 8));
        if (!fits(word, type.width)) malformed();
        return to_bytes(type.kind == Kind::address ? word.last(type.width / 8) : word);
    }

private:
    [[noreturn]] static void malformed() { fail(Errc::bad_input, "malformed ABI data"); }

    /// Offsets may point at the same bytes again and again. A well-formed encoding reads each byte once.
    ByteView take(ByteView data, std::size_t size) {
        if (size > data.size() || size > budget_) malformed();
        budget_ -= size;
        return data.first(size);
    }

    AbiValue decode_items(const AbiType& list, std::size_t count, ByteView data) {
        std::vector<AbiValue> items;
        std::vector<std::string> names;
        for (std::size_t at = 0; items.size() < count;) {
            const auto& type = type_of_item(list, items.size());
            if (at >= data.size()) malformed();
            const auto start = type.is_dynamic() ? from_big_endian(take(data.subspan(at), kWord)) : at;
            if (start > data.size()) malformed();
            items.push_back(decode(type, data.subspan(start)));
            if (list.kind == Kind::tuple) names.push_back(type.name);
            at += head_size(type);
        }
        return AbiValue::list(std::move(items), std::move(names));
    }

    std::size_t budget_;
};

}  // namespace

AbiValue AbiValue::list(std::vector<AbiValue> items, std::vector<std::string> names) {
    AbiValue value;
    value.items_ = std::move(items);
    value.names_ = std::move(names);
    return value;
}

const AbiValue& AbiValue::operator[](std::string_view name) const {
    const auto found = std::ranges::find(names_, name);
    if (found == names_.end()) fail(Errc::internal, "internal error: a contract's value has no field {}", name);
    return items_[static_cast<std::size_t>(found - names_.begin())];
}

AbiType AbiType::parse(std::string_view spelling) {
    const auto make = [&](Kind found, unsigned bits, std::vector<AbiType> inner = {}) {
        return AbiType{found, bits, std::move(inner), std::string{spelling}};
    };
    if (spelling.ends_with("[]")) return make(Kind::array, 0, {parse(spelling.substr(0, spelling.size() - 2))});
    if (spelling.starts_with('(') && spelling.ends_with(')')) {
        return make(Kind::tuple, 0, parse_fields(spelling.substr(1, spelling.size() - 2)));
    }
    if (spelling == "bytes" || spelling == "string") return make(Kind::bytes, 0);
    if (spelling == "address") return make(Kind::address, 160);
    if (spelling == "bool") return make(Kind::number, 1);
    if (const auto size = number_after(spelling, "uint")) return make(Kind::number, size);
    if (const auto size = number_after(spelling, "bytes")) return make(Kind::fixed_bytes, 8 * size);
    fail(Errc::internal, "internal error: the ABI type {} is not supported", spelling);
}

bool AbiType::is_dynamic() const {
    return kind == Kind::bytes || kind == Kind::array || std::ranges::any_of(parts, &AbiType::is_dynamic);
}

Bytes abi_encode(const AbiType& type, const AbiValue& value) {
    if (type.kind == Kind::tuple) {
        ensure(value.items().size() == type.parts.size(), "a tuple has a value for each field");
        return encode_items(type, value.items());
    }
    if (type.kind == Kind::array) {
        auto encoded = big_endian(value.items().size(), kWord);
        append(encoded, encode_items(type, value.items()));
        return encoded;
    }
    const auto& bytes = value.bytes();
    if (type.kind == Kind::number && (bytes.size() > kWord || !fits(bytes, type.width))) {
        fail(Errc::bad_input, "{} is too large: it must fit in {} bits", type.name.empty() ? "a number" : type.name,
             type.width);
    }
    ensure(type.kind == Kind::number || type.kind == Kind::bytes || 8 * bytes.size() == type.width,
           "bytes fit their type");
    const bool left_padded = type.kind == Kind::number || type.kind == Kind::address;
    auto encoded =
        type.kind == Kind::bytes ? big_endian(bytes.size(), kWord) : Bytes(left_padded ? kWord - bytes.size() : 0);
    append(encoded, bytes);
    encoded.resize((encoded.size() + kWord - 1) / kWord * kWord);
    return encoded;
}

Bytes abi_encode(std::string_view tuple, std::vector<AbiValue> values) {
    return abi_encode(AbiType::parse(tuple), AbiValue::list(std::move(values)));
}

AbiValue abi_decode(const AbiType& type, ByteView data) {
    return Decoder{data.size()}.decode(type, data);
}

}  // namespace bioeth::chain
