#pragma once

#include <tfhe_shim.h>

#include "core/bytes.hpp"
#include "core/owned.hpp"

namespace bioeth::fhe {

/// For calls that cannot fail on what we pass them.
inline void check(ShimStatus status) {
    ensure(status == SHIM_OK, "a call into TFHE-rs failed");
}

[[nodiscard]] inline ShimView view_of(ByteView bytes) {
    return {bytes.data(), bytes.size()};
}

/// Copies the buffer and frees it.
[[nodiscard]] inline Bytes take(ShimBuffer* buffer) {
    const Owned<ShimBuffer, shim_buffer_free> owner{buffer};
    const auto view = shim_buffer_view(buffer);
    return {view.data, view.data + view.size};
}

}  // namespace bioeth::fhe
