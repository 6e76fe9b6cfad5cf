#pragma once

#include "core/hash.hpp"
#include "fhe/arithmetic/shim.hpp"

namespace bioeth::fhe {

/// For rows, where SHA-256 would take longer than all the rest of proving.
[[nodiscard]] inline Digest blake3(ByteView data) {
    Digest digest;
    check(shim_blake3(view_of(data), digest.bytes.data()));
    return digest;
}

}  // namespace bioeth::fhe
