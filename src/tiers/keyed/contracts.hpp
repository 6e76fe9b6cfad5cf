#pragma once

#include <string_view>

namespace bioeth::tiers {

inline constexpr std::string_view kKeyedContract = "KeyedBeacon";
inline constexpr std::string_view kKeyedGenotypeContract = "KeyedGenotypeBeacon";

}  // namespace bioeth::tiers
