#pragma once

#include <optional>

#include "chain/types.hpp"
#include "core/secret.hpp"

namespace bioeth::chain {

/// An Ethereum account's private key. Safe to share among threads.
class SigningKey {
public:
    [[nodiscard]] static SigningKey generate();
    /// Errc::bad_input unless `secret` is a valid key of 32 bytes.
    explicit SigningKey(Secret secret);

    [[nodiscard]] const Address& address() const { return address_; }
    [[nodiscard]] Signature sign(const Digest& digest) const;
    /// A keyed hash that only this account can compute, so it tells others nothing of `data`.
    [[nodiscard]] Digest fingerprint(std::string_view purpose, ByteView data) const;
    [[nodiscard]] const Secret& unsafe_secret() const { return secret_; }

private:
    Secret secret_;
    Address address_;
};

/// Nothing for a signature that is malformed, or is the high-s twin of a valid one.
[[nodiscard]] std::optional<Address> recover_signer(const Digest& digest, const Signature& signature);

}  // namespace bioeth::chain
