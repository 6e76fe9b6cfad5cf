#include "fhe/keys/secret_keys.hpp"

#include "fhe/arithmetic/gadgets.hpp"
#include "fhe/batch/switching_key.hpp"
#include "fhe/batch/upload_key.hpp"
#include "fhe/bootstrap/server_key.hpp"

namespace bioeth::fhe {
namespace {

using SecretPolynomial = Wiped<std::array<Word, kRingSize>>;

void square(const SecretPolynomial& key, SecretPolynomial& product) {
    product.fill(0);
    for (std::size_t i = 0; i < kRingSize; ++i) {
        for (std::size_t j = 0; j < kRingSize; ++j) {
            product[(i + j) % kRingSize] += i + j < kRingSize ? key[i] * key[j] : -(key[i] * key[j]);
        }
    }
}

}  // namespace

SecretKeys::SecretKeys() {
    ShimSecretKeys* made = nullptr;
    check(shim_secret_keys_new(&made));
    keys_.reset(made);
}

Bytes SecretKeys::public_key() const {
    std::vector<Word> words(2 * kRingSize);
    check(shim_public_key(keys_.get(), words.data()));
    return to_bytes(bytes_of_words(words));
}

Secret SecretKeys::unsafe_export(ShimSecretName name) const {
    Secret bits{name == SHIM_SQUASHED_KEY ? std::size_t{SHIM_SQUASHED_SIZE} : kRingSize};
    check(shim_secret_export(keys_.get(), name, bits.expose_mutable().data()));
    return bits;
}

Glwe SecretKeys::encrypt_under_table_key(Polynomial message) const {
    Glwe glwe;
    check(shim_encrypt_under_table_key(keys_.get(), message.data(), glwe.words.data()));
    return glwe;
}

UploadKeys SecretKeys::upload_keys() const {
    Wiped<Witness> secret;
    Seed{}.draw_witness(0, secret);
    const auto encrypt = [&](Polynomial message) { return encrypt_under_table_key(message); };
    return {.upload_key = UploadKey::generate(secret),
            .switching_key = SwitchingKey::generate(std::span{secret}.first<kUploadRowCells>(), encrypt)};
}

Bytes SecretKeys::ring_keys() const {
    Bytes stored;
    const auto encrypt_levels = [&](const SecretPolynomial& message) {
        for (auto level = kRingSwitch.levels; level > 0; --level) {
            SecretPolynomial scaled{};
            for (std::size_t i = 0; i < kRingSize; ++i) scaled[i] = message[i] << (64 - kRingSwitch.base_log * level);
            append(stored, bytes_of_words(encrypt_under_table_key(scaled).words));
        }
    };

    const auto input_key = unsafe_export(SHIM_INPUT_KEY);
    SecretPolynomial negated_table_key{};
    std::transform(input_key.expose().rbegin(), input_key.expose().rend(), negated_table_key.begin(),
                   [](Word key_bit) { return -key_bit; });
    SecretPolynomial message{};
    for (unsigned step = 0; step < kRingLog; ++step) {
        substitute(negated_table_key, trace_power(step), message);
        encrypt_levels(message);
    }
    square(negated_table_key, message);
    encrypt_levels(message);
    return stored;
}

Bytes SecretKeys::server_key() const {
    auto stored = to_bytes(bytes_of(kServerKeyFormat));
    append(stored, ring_keys());
    ShimBuffer* library_keys = nullptr;
    check(shim_server_key_generate(keys_.get(), kTableBootstrap, &library_keys));
    append(stored, take(library_keys));
    return stored;
}

}  // namespace bioeth::fhe
