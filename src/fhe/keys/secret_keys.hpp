#pragma once

#include "core/secret.hpp"
#include "fhe/arithmetic/ring.hpp"
#include "fhe/arithmetic/shim.hpp"

namespace bioeth::fhe {

/// The stored forms of an UploadKey and of its SwitchingKey. Both are public.
struct UploadKeys {
    Bytes upload_key;
    Bytes switching_key;
};

/// A network's secret keys, fresh from the system's randomness. Only the dealer has them, and only in memory.
class SecretKeys {
public:
    SecretKeys();

    /// For PublicKey.
    [[nodiscard]] Bytes public_key() const;
    /// For ServerKey.
    [[nodiscard]] Bytes server_key() const;
    /// Each call draws a new upload secret and wipes it, so only keys of one call belong together.
    [[nodiscard]] UploadKeys upload_keys() const;
    /// With the library's noise, under the key of the packed table.
    [[nodiscard]] Glwe encrypt_under_table_key(Polynomial message) const;
    /// One byte for each bit of a whole secret key.
    [[nodiscard]] Secret unsafe_export(ShimSecretName name) const;

private:
    /// The keys of the trace's eleven steps and then of the scheme switch, each as one GLWE a level.
    [[nodiscard]] Bytes ring_keys() const;

    Owned<ShimSecretKeys, shim_secret_keys_free> keys_;
};

}  // namespace bioeth::fhe
