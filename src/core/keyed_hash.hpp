#pragma once

#include "core/secret.hpp"

namespace bioeth {

/// 32 bytes of BLAKE2b under a key of 16 to 64. Only a holder of the key can work them out.
[[nodiscard]] Secret keyed_hash(ByteView key, ByteView input);

}  // namespace bioeth
