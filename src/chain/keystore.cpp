#include "chain/keystore.hpp"

#include <openssl/crypto.h>
#include <openssl/evp.h>

#include <nlohmann/json.hpp>

#include "core/json.hpp"

namespace bioeth::chain {
namespace {

constexpr std::size_t kCipherKeySize = 16;

Bytes hex_field(const Json& object, const char* name) {
    return from_hex(object.at(name).get<std::string>());
}

Secret derive(const Secret& password, const Json& crypto) {
    constexpr std::uint64_t kMostMemory = std::uint64_t{1} << 31;
    const auto& parameters = crypto.at("kdfparams");
    const auto salt = hex_field(parameters, "salt");
    const auto typed = text_of(password.expose());
    Secret derived{32};
    const auto out = derived.expose_mutable();
    int done = 0;
    if (crypto.at("kdf") == "scrypt") {
        done = EVP_PBE_scrypt(typed.data(), typed.size(), salt.data(), salt.size(), parameters.at("n"),
                              parameters.at("r"), parameters.at("p"), kMostMemory, out.data(), out.size());
    } else if (crypto.at("kdf") == "pbkdf2" && parameters.at("prf") == "hmac-sha256") {
        done =
            PKCS5_PBKDF2_HMAC(typed.data(), static_cast<int>(typed.size()), salt.data(), static_cast<int>(salt.size()),
                              parameters.at("c"), EVP_sha256(), static_cast<int>(out.size()), out.data());
    }
    if (done != 1) fail(Errc::bad_input, "the keystore's key derivation is not supported");
    return derived;
}

/// Counter mode is its own inverse.
Secret apply_cipher(const Secret& derived, ByteView iv, ByteView input) {
    if (iv.size() != kCipherKeySize || input.size() != 32) fail(Errc::bad_input, "the keystore is damaged");
    const std::unique_ptr<EVP_CIPHER_CTX, decltype(&EVP_CIPHER_CTX_free)> cipher{EVP_CIPHER_CTX_new(),
                                                                                 EVP_CIPHER_CTX_free};
    Secret output{input.size()};
    int size = 0;
    ensure(EVP_EncryptInit_ex(cipher.get(), EVP_aes_128_ctr(), nullptr, derived.expose().data(), iv.data()) == 1 &&
               EVP_EncryptUpdate(cipher.get(), output.expose_mutable().data(), &size, input.data(),
                                 static_cast<int>(input.size())) == 1,
           "OpenSSL has AES");
    return output;
}

Digest mac_of(const Secret& derived, ByteView ciphertext) {
    Secret message{kCipherKeySize + ciphertext.size()};
    std::ranges::copy(ciphertext,
                      std::ranges::copy(derived.expose().last(kCipherKeySize), message.expose_mutable().begin()).out);
    return keccak256(message.expose());
}

std::string random_uuid() {
    auto bytes = random_bytes(16);
    bytes[6] = (bytes[6] & 0x0f) | 0x40;
    bytes[8] = (bytes[8] & 0x3f) | 0x80;
    auto text = to_hex(bytes);
    for (const std::size_t at : {20, 16, 12, 8}) text.insert(at, "-");
    return text;
}

}  // namespace

std::string seal_keystore(const SigningKey& key, const Secret& password, PasswordKind kind) {
    const auto iv = random_bytes(kCipherKeySize);
    const int cost = kind == PasswordKind::chosen ? 1 << 18 : 1 << 10;
    Json crypto{{"cipher", "aes-128-ctr"},
                {"cipherparams", {{"iv", to_hex(iv)}}},
                {"kdf", "scrypt"},
                {"kdfparams", {{"dklen", 32}, {"n", cost}, {"r", 8}, {"p", 1}, {"salt", to_hex(random_bytes(32))}}}};
    const auto derived = derive(password, crypto);
    const auto ciphertext = apply_cipher(derived, iv, key.unsafe_secret().expose());
    crypto["ciphertext"] = to_hex(ciphertext.expose());
    crypto["mac"] = to_hex(mac_of(derived, ciphertext.expose()));
    return Json{{"version", 3}, {"id", random_uuid()}, {"address", to_hex(key.address())}, {"crypto", crypto}}.dump() +
           "\n";
}

SigningKey open_keystore(std::string_view keystore, const Secret& password) try {
    const auto document = Json::parse(keystore);
    const auto& crypto = document.at(document.contains("Crypto") ? "Crypto" : "crypto");
    if (document.at("version") != 3 || crypto.at("cipher") != "aes-128-ctr") {
        fail(Errc::bad_input, "the keystore is not of version 3 with aes-128-ctr");
    }
    const auto derived = derive(password, crypto);
    const auto ciphertext = hex_field(crypto, "ciphertext");
    const auto mac = Digest::from(hex_field(crypto, "mac"));
    if (CRYPTO_memcmp(mac.bytes.data(), mac_of(derived, ciphertext).bytes.data(), mac.bytes.size()) != 0) {
        fail(Errc::bad_input, "the password does not open the keystore");
    }
    SigningKey key{apply_cipher(derived, hex_field(crypto.at("cipherparams"), "iv"), ciphertext)};
    // The MAC does not cover the IV, whose damage would silently give another account.
    if (keystore_address(keystore).value_or(key.address()) != key.address())
        fail(Errc::bad_input, "the keystore is damaged");
    return key;
} catch (const Json::exception&) {
    fail(Errc::bad_input, "the file is not an Ethereum keystore");
}

std::optional<Address> keystore_address(std::string_view keystore) {
    const auto document = Json::parse(keystore, nullptr, false);
    if (!document.contains("address") || !document["address"].is_string()) return std::nullopt;
    return Address::from(hex_field(document, "address"));
}

}  // namespace bioeth::chain
