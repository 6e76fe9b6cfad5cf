#include "chain/eip712.hpp"

namespace bioeth::chain {
namespace {

Bytes encode_member(std::string_view type, const AbiValue& value) {
    if (type.ends_with("[]")) {
        Bytes items;
        for (const auto& item : value.items()) append(items, encode_member(type.substr(0, type.size() - 2), item));
        return to_bytes(keccak256(items));
    }
    if (type == "bytes" || type == "string") return to_bytes(keccak256(value.bytes()));
    const bool is_struct = type.front() < 'a';
    return abi_encode(AbiType::parse(is_struct ? "bytes32" : type), value);
}

}  // namespace

Digest struct_hash(std::string_view type, const std::vector<AbiValue>& members) {
    auto encoded = to_bytes(keccak256(bytes_of(type)));
    auto separator = type.find('(');
    for (const auto& member : members) {
        ensure(type[separator] != ')', "a struct has a member for each value");
        const auto start = separator + 1;
        append(encoded, encode_member(type.substr(start, type.find(' ', start) - start), member));
        separator = type.find_first_of(",)", start);
    }
    ensure(type[separator] == ')', "a struct has a value for each member");
    return keccak256(encoded);
}

Digest typed_digest(const Eip712Domain& domain, std::string_view type, const std::vector<AbiValue>& members) {
    Bytes message{0x19, 0x01};
    append(message, struct_hash("EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)",
                                {domain.name, domain.version, number_of(domain.chain), domain.contract}));
    append(message, struct_hash(type, members));
    return keccak256(message);
}

}  // namespace bioeth::chain
