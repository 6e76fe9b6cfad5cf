#pragma once

#include <tfhe_shim.h>

#include <optional>

#include "core/secret.hpp"

// What founders seal guards genomes for decades, so it takes both X25519 and ML-KEM-768 to open: X-Wing gives a key,
// which is used once, for ChaCha20-Poly1305.

namespace bioeth::ceremony {

constexpr std::size_t kSealOverhead = SHIM_KEM_CAPSULE_SIZE + 16;

/// Made for one ceremony or one resharing alone.
class SealingKey {
public:
    static constexpr std::size_t kSecretBytes = 32;

    explicit SealingKey(Secret secret = Secret::random(kSecretBytes)) : secret_{std::move(secret)} {
        ensure(secret_.size() == kSecretBytes, "a sealing key has its size");
    }

    [[nodiscard]] Bytes public_key() const;
    /// Nothing unless it was sealed to this key, with this `context`.
    [[nodiscard]] std::optional<Secret> open(ByteView sealed, ByteView context) const;

private:
    Secret secret_;
};

/// Nothing if `public_key` is malformed.
[[nodiscard]] std::optional<Bytes> seal_to(ByteView public_key, const Secret& content, ByteView context);

}  // namespace bioeth::ceremony
