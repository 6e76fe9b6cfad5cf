#pragma once

#include <nlohmann/json_fwd.hpp>

namespace bioeth {

/// Headers take the declaration alone, since <nlohmann/json.hpp> is slow to compile.
using Json = nlohmann::json;

}  // namespace bioeth
