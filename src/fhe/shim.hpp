#pragma once

#include <tfhe_shim.h>

#include <memory>

#include "core/bytes.hpp"

namespace bioeth::fhe {

template <auto free_object>
struct Freer {
    void operator()(auto* object) const { free_object(object); }
};

/// The one owner of an object of the shim's.
template <typename Object, auto free_object>
using Owned = std::unique_ptr<Object, Freer<free_object>>;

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
