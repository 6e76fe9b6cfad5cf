#pragma once

#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>

#include "http/claims.hpp"

namespace bioeth::http {

/// Reads the requests of one connection. A step gives false when the connection is over.
class RequestReader {
public:
    RequestReader(Connection& connection, Site& site) : connection_{connection}, site_{site} {}

    /// Throws what the client is to be told. A spooled body is left in `claims`.
    [[nodiscard]] awaitable<bool> read(Request& request, Claims& claims);
    /// Whether the client means to send another request after the last one read.
    [[nodiscard]] bool keep_alive() const { return keep_alive_; }

private:
    using Parser = boost::beast::http::request_parser<boost::beast::http::string_body>;

    awaitable<bool> read_head(Parser& parser);
    awaitable<bool> read_chunks(Parser& parser, Claims& claims, std::string& body);
    awaitable<bool> spool_exactly(std::size_t length, Claims& claims);
    awaitable<bool> read_exactly(std::size_t length, std::string& body);
    awaitable<bool> read_more();
    /// Gives the number of bytes that the parser took.
    std::size_t parse_pending(Parser& parser);

    Connection& connection_;
    Site& site_;
    /// Read but not yet parsed. It may reach into the next request.
    boost::beast::flat_buffer pending_;
    bool keep_alive_ = false;
};

}  // namespace bioeth::http
