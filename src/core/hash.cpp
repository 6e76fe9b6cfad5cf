#include "core/hash.hpp"

#include <cryptopp/keccak.h>
#include <cryptopp/sha.h>

namespace bioeth {

struct Sha256::State : CryptoPP::SHA256 {};

Digest sha256(ByteView data) {
    Digest digest;
    CryptoPP::SHA256{}.CalculateDigest(digest.bytes.data(), data.data(), data.size());
    return digest;
}

Digest keccak256(ByteView data) {
    Digest digest;
    CryptoPP::Keccak_256{}.CalculateDigest(digest.bytes.data(), data.data(), data.size());
    return digest;
}

Sha256::Sha256() : state_{std::make_unique<State>()} {}
Sha256::~Sha256() = default;

Sha256& Sha256::add(ByteView data) {
    state_->Update(data.data(), data.size());
    return *this;
}

Sha256& Sha256::add_framed(ByteView data) {
    return add(big_endian(data.size(), 8)).add(data);
}

Digest Sha256::finish() {
    Digest digest;
    state_->Final(digest.bytes.data());
    return digest;
}

}  // namespace bioeth
