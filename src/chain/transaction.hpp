#pragma once

#include "chain/signing.hpp"

namespace bioeth::chain {

/// What a transaction asks for. With no `to`, it deploys `data`.
struct Call {
    std::optional<Address> to;
    Bytes data;
};

/// An EIP-1559 transaction that moves no ether and has no access list.
struct Transaction {
    ChainId chain;
    std::uint64_t nonce;
    std::uint64_t priority_fee;
    std::uint64_t max_fee;
    std::uint64_t gas;
    Call call;

    [[nodiscard]] Bytes signed_by(const SigningKey& key) const;
};

}  // namespace bioeth::chain
