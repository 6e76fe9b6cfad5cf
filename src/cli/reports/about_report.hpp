#pragma once

#include "client/dataset/about.hpp"
#include "core/json.hpp"

namespace bioeth::cli {

/// A labelled line for each part that is there, each after a line break.
[[nodiscard]] std::string describe_about(const client::About& about);
/// `description` and `contact`, which may be null, and `duo`.
[[nodiscard]] Json about_json(const client::About& about);

}  // namespace bioeth::cli
