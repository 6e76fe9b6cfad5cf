#include "protocol/sealing.hpp"

#include <sodium.h>

namespace bioeth::protocol {

Bytes seal(const Secret& message, ByteView public_key) {
    require_sodium();
    Bytes sealed(message.size() + crypto_box_SEALBYTES);
    if (public_key.size() != crypto_box_PUBLICKEYBYTES ||
        crypto_box_seal(sealed.data(), message.expose().data(), message.size(), public_key.data()) != 0) {
        fail(Errc::bad_input, "the request's public key is not an X25519 key");
    }
    return sealed;
}

SealingKey::SealingKey() : public_key_(crypto_box_PUBLICKEYBYTES), secret_key_{crypto_box_SECRETKEYBYTES} {
    require_sodium();
    crypto_box_keypair(public_key_.data(), secret_key_.expose_mutable().data());
}

std::optional<Secret> SealingKey::open(ByteView sealed) const {
    if (sealed.size() <= crypto_box_SEALBYTES) return std::nullopt;
    Secret message{sealed.size() - crypto_box_SEALBYTES};
    if (crypto_box_seal_open(message.expose_mutable().data(), sealed.data(), sealed.size(), public_key_.data(),
                             secret_key_.expose().data()) != 0) {
        return std::nullopt;
    }
    return message;
}

}  // namespace bioeth::protocol
