#pragma once

#include <string_view>

namespace bioeth::fhe {

/// Names how results are computed. Coprocessors agree on a result's bytes only under the same version.
inline constexpr std::string_view kKernelVersion = "bioeth.kernel.v7";

/// Runs each floating-point path that a result's bytes depend on, on fixed public inputs and with no keys.
/// Errc::bad_input when this machine rounds otherwise than kKernelVersion prescribes, and so would be outvoted.
void check_processor();

}  // namespace bioeth::fhe
