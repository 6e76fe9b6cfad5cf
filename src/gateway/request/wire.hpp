#pragma once

#include "core/json.hpp"
#include "http/server.hpp"

namespace bioeth::gateway {

/// Undoes the escapes of one name or value in a query string.
[[nodiscard]] std::string form_decode(std::string_view text);
/// An object. Deep nesting and a repeated key are Errc::bad_input, like anything else.
[[nodiscard]] Json parse_body(const std::string& body);
[[nodiscard]] http::Response json_response(const Json& body, int status = 200);

}  // namespace bioeth::gateway
