#pragma once

#include "http/server.hpp"

namespace bioeth::gateway {

/// A file of the folder `files`, by its name.
[[nodiscard]] std::optional<http::Response> page_file(std::string_view name);

}  // namespace bioeth::gateway
