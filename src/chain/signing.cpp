#include "chain/signing.hpp"

#include <secp256k1.h>
#include <secp256k1_recovery.h>
#include <sodium.h>

namespace bioeth::chain {
namespace {

constexpr int kFirstV = 27;

const secp256k1_context* context() {
    static const auto* const shared = [] {
        auto* made = secp256k1_context_create(SECP256K1_CONTEXT_NONE);
        ensure(secp256k1_context_randomize(made, Secret::random(32).expose().data()) == 1, "libsecp256k1 starts");
        return made;
    }();
    return shared;
}

Address address_of(const secp256k1_pubkey& key) {
    std::array<std::uint8_t, 65> point{};
    auto size = point.size();
    secp256k1_ec_pubkey_serialize(context(), point.data(), &size, &key, SECP256K1_EC_UNCOMPRESSED);
    return Address::from(ByteView{keccak256(ByteView{point}.subspan(1))}.last(20));
}

}  // namespace

SigningKey SigningKey::generate() {
    return SigningKey{Secret::random(32)};
}

SigningKey::SigningKey(Secret secret) : secret_{std::move(secret)} {
    secp256k1_pubkey key;
    if (secret_.size() != 32 || secp256k1_ec_pubkey_create(context(), &key, secret_.expose().data()) != 1) {
        fail(Errc::bad_input, "the account's key is not a valid secp256k1 key");
    }
    address_ = address_of(key);
}

Signature SigningKey::sign(const Digest& digest) const {
    secp256k1_ecdsa_recoverable_signature made;
    ensure(secp256k1_ecdsa_sign_recoverable(context(), &made, digest.bytes.data(), secret_.expose().data(), nullptr,
                                            nullptr) == 1,
           "a valid key signs");
    Signature signature;
    int parity = 0;
    secp256k1_ecdsa_recoverable_signature_serialize_compact(context(), signature.bytes.data(), &parity, &made);
    signature.bytes.back() = static_cast<std::uint8_t>(kFirstV + parity);
    return signature;
}

Digest SigningKey::fingerprint(std::string_view purpose, ByteView data) const {
    const auto message = Sha256{}.add_framed(bytes_of(purpose)).add(data).finish();
    Digest keyed;
    crypto_auth_hmacsha256(keyed.bytes.data(), message.bytes.data(), message.bytes.size(), secret_.expose().data());
    return keyed;
}

std::optional<Address> recover_signer(const Digest& digest, const Signature& signature) {
    const int parity = signature.bytes.back() - kFirstV;
    secp256k1_ecdsa_recoverable_signature parsed;
    if ((parity != 0 && parity != 1) ||
        secp256k1_ecdsa_recoverable_signature_parse_compact(context(), &parsed, signature.bytes.data(), parity) != 1) {
        return std::nullopt;
    }
    secp256k1_ecdsa_signature plain;
    secp256k1_ecdsa_recoverable_signature_convert(context(), &plain, &parsed);
    secp256k1_pubkey key;
    if (secp256k1_ecdsa_signature_normalize(context(), nullptr, &plain) == 1 ||
        secp256k1_ecdsa_recover(context(), &key, &parsed, digest.bytes.data()) != 1) {
        return std::nullopt;
    }
    return address_of(key);
}

}  // namespace bioeth::chain
