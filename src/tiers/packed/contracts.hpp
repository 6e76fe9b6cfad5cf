#pragma once

#include <string_view>

namespace bioeth::tiers {

inline constexpr std::string_view kPackedContract = "PackedBeacon";
inline constexpr std::string_view kGenotypeContract = "GenotypeBeacon";

}  // namespace bioeth::tiers
