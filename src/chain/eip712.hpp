#pragma once

#include "chain/abi.hpp"

namespace bioeth::chain {

struct Eip712Domain {
    std::string name;
    ChainId chain;
    Address contract;
    std::string version = "1";
};

/// EIP-712's hashStruct. `type` is its encodeType, such as "Mail(address to,string contents)". A member that is
/// itself a struct is given as its own struct_hash.
[[nodiscard]] Digest struct_hash(std::string_view type, const std::vector<AbiValue>& members);

/// What gets signed.
[[nodiscard]] Digest typed_digest(const Eip712Domain& domain, std::string_view type,
                                  const std::vector<AbiValue>& members);

}  // namespace bioeth::chain
