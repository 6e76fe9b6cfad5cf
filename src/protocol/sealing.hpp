#pragma once

#include <optional>

#include "core/secret.hpp"

namespace bioeth::protocol {

/// libsodium's sealed box. Errc::bad_input when `public_key` is not a usable X25519 key.
[[nodiscard]] Bytes seal(const Secret& message, ByteView public_key);

/// A key pair for one decryption.
class SealingKey {
public:
    SealingKey();

    [[nodiscard]] const Bytes& public_key() const { return public_key_; }
    [[nodiscard]] std::optional<Secret> open(ByteView sealed) const;

private:
    Bytes public_key_;
    Secret secret_key_;
};

}  // namespace bioeth::protocol
