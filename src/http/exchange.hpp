#pragma once

#include "http/site.hpp"

namespace bioeth::http {

/// Reads requests and writes replies until the connection ends.
[[nodiscard]] awaitable<void> converse(Connection& connection, Site& site);

/// Sends `refusal`, which must outlive the call, and reads no request.
[[nodiscard]] awaitable<void> turn_away(Connection& connection, Site& site, const std::exception_ptr& refusal);

}  // namespace bioeth::http
