#pragma once

#include "http/server.hpp"
#include "http/socket.hpp"

namespace bioeth::http {

/// Reads requests and writes replies until the connection ends.
void converse(Connection& connection, const Application& application, std::size_t header_limit);

/// Writes one last reply.
void send_and_close(Connection& connection, const Response& response);

}  // namespace bioeth::http
