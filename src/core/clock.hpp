#pragma once

#include <cstdint>
#include <ctime>

namespace bioeth {

/// In seconds.
[[nodiscard]] inline std::uint64_t unix_time() {
    return static_cast<std::uint64_t>(std::time(nullptr));
}

}  // namespace bioeth
