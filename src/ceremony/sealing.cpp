#include "ceremony/sealing.hpp"

#include <sodium.h>

#include "fhe/arithmetic/shim.hpp"

namespace bioeth::ceremony {
namespace {

static_assert(kSealOverhead == SHIM_KEM_CAPSULE_SIZE + crypto_aead_chacha20poly1305_ietf_ABYTES);
constexpr std::array<std::uint8_t, crypto_aead_chacha20poly1305_ietf_NPUBBYTES> kOnlyNonce{};

}  // namespace

Bytes SealingKey::public_key() const {
    Bytes key(SHIM_KEM_PUBLIC_SIZE);
    fhe::check(shim_kem_public_key(secret_.expose().data(), key.data()));
    return key;
}

std::optional<Secret> SealingKey::open(ByteView sealed, ByteView context) const {
    if (sealed.size() < kSealOverhead) return std::nullopt;
    Secret key{crypto_aead_chacha20poly1305_ietf_KEYBYTES};
    fhe::check(shim_kem_decapsulate(secret_.expose().data(), sealed.data(), key.expose_mutable().data()));
    const auto box = sealed.subspan(SHIM_KEM_CAPSULE_SIZE);
    Secret content{sealed.size() - kSealOverhead};
    if (crypto_aead_chacha20poly1305_ietf_decrypt(content.expose_mutable().data(), nullptr, nullptr, box.data(),
                                                  box.size(), context.data(), context.size(), kOnlyNonce.data(),
                                                  key.expose().data()) != 0) {
        return std::nullopt;
    }
    return content;
}

std::optional<Bytes> seal_to(ByteView public_key, const Secret& content, ByteView context) {
    Secret key{crypto_aead_chacha20poly1305_ietf_KEYBYTES};
    Bytes sealed(content.size() + kSealOverhead);
    if (public_key.size() != SHIM_KEM_PUBLIC_SIZE ||
        shim_kem_encapsulate(public_key.data(), sealed.data(), key.expose_mutable().data()) != SHIM_OK) {
        return std::nullopt;
    }
    crypto_aead_chacha20poly1305_ietf_encrypt(&sealed[SHIM_KEM_CAPSULE_SIZE], nullptr, content.expose().data(),
                                              content.size(), context.data(), context.size(), nullptr,
                                              kOnlyNonce.data(), key.expose().data());
    return sealed;
}

}  // namespace bioeth::ceremony
