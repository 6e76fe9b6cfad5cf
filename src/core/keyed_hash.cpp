#include "core/keyed_hash.hpp"

#include <sodium.h>

namespace bioeth {

Secret keyed_hash(ByteView key, ByteView input) {
    require_sodium();
    Secret hash{crypto_generichash_BYTES};
    ensure(key.size() >= crypto_generichash_KEYBYTES_MIN &&
               crypto_generichash(hash.expose_mutable().data(), hash.size(), input.data(), input.size(), key.data(),
                                  key.size()) == 0,
           "a key has a size that the hash takes");
    return hash;
}

}  // namespace bioeth
