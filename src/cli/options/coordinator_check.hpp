#pragma once

#include "client/dataset/dataset.hpp"

namespace bioeth::cli {

/// Reason::coordinator_unknown unless the dataset's coordinator is the `expected` account or, with none, is known to
/// the home or confirmed at the terminal. True if the home did not know it.
[[nodiscard]] bool confirm_coordinator(const client::Session& session, const client::Dataset& dataset,
                                       const std::optional<std::string>& expected);

}  // namespace bioeth::cli
