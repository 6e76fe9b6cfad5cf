#include "core/secret.hpp"

#include <sodium.h>
#include <sys/resource.h>

namespace bioeth {

void require_sodium() {
    static const bool ready = sodium_init() >= 0;
    ensure(ready, "libsodium did not start");
}

Bytes random_bytes(std::size_t size) {
    require_sodium();
    Bytes bytes(size);
    if (size > 0) randombytes_buf(bytes.data(), size);
    return bytes;
}

void forbid_core_dumps() {
    const rlimit none{0, 0};
    setrlimit(RLIMIT_CORE, &none);
}

Secret Secret::random(std::size_t size) {
    return Secret{random_bytes(size)};
}

Secret& Secret::operator=(Secret&& other) noexcept {
    // The old bytes are wiped with `other`.
    bytes_.swap(other.bytes_);
    return *this;
}

Secret::~Secret() {
    if (!bytes_.empty()) sodium_memzero(bytes_.data(), bytes_.size());
}

}  // namespace bioeth
