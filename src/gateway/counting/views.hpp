#pragma once

#include "core/json.hpp"
#include "gateway/counting/backend.hpp"
#include "gateway/counting/tally.hpp"

namespace bioeth::gateway {

// The JSON that both the Beacon API and the page give.

/// State and rules. It names no hospital.
[[nodiscard]] Json dataset_view(const Dataset& dataset);
[[nodiscard]] Json panel_view(const Panel& panel);
[[nodiscard]] Json allowance_view(const Allowance& allowance);
[[nodiscard]] Json tally_view(const Tally& tally, const Everyone& everyone);
/// The queries behind a tally.
[[nodiscard]] Json parts_view(const Tally& tally);

}  // namespace bioeth::gateway
