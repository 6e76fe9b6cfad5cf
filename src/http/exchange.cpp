#include "http/exchange.hpp"

#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>
#include <cctype>

namespace bioeth::http {
namespace {

namespace wire = boost::beast::http;
using Parser = wire::request_parser<wire::string_body>;

constexpr std::chrono::seconds kPatience{30};

bool write_all(Connection& connection, std::string_view data) {
    connection.allow(kPatience);
    while (!data.empty()) {
        const auto written = connection.write(data.data(), data.size());
        if (written == 0) return false;
        data.remove_prefix(written);
    }
    return true;
}

bool send(Connection& connection, const Response& response, bool keep_alive, bool with_body = true) {
    const auto reason = wire::obsolete_reason(wire::int_to_status(static_cast<unsigned>(response.status)));
    auto head = fmt::format("HTTP/1.1 {} {}\r\nContent-Type: {}\r\nContent-Length: {}\r\nConnection: {}\r\n",
                            response.status, std::string{reason}, response.content_type, response.body.size(),
                            keep_alive ? "keep-alive" : "close");
    for (const auto& [name, value] : response.headers) {
        ensure(value.find_first_of("\r\n") == std::string::npos, "a header's value is one line");
        head += fmt::format("{}: {}\r\n", name, value);
    }
    return write_all(connection, head + "\r\n") && (!with_body || write_all(connection, response.body));
}

/// Feeds the parser until `finished`. False when the client has gone.
bool parse_until(Connection& connection, std::string& pending, Parser& parser, const std::function<bool()>& finished) {
    connection.allow(kPatience);
    while (!finished()) {
        boost::beast::error_code problem = wire::error::need_more;
        if (!pending.empty()) {
            problem.clear();
            pending.erase(0, parser.put(boost::asio::buffer(pending), problem));
        }
        if (problem == wire::error::header_limit) throw StatusError{431, "the request's headers are too large"};
        if (problem == wire::error::body_limit) throw StatusError{413, "the request's body is too large"};
        if (!problem) continue;
        if (problem != wire::error::need_more) throw StatusError{400, "malformed HTTP: " + problem.message()};
        // The parser sets no bound on a chunk's header.
        if (pending.size() > 1 << 20) throw StatusError{400, "malformed HTTP: a line is too long"};
        std::array<char, 1 << 16> arrived{};
        const auto size = connection.read(arrived.data(), arrived.size());
        if (size == 0) return false;
        pending.append(arrived.data(), size);
    }
    return true;
}

Request head_of(const Parser& parser, const Connection& connection) {
    const auto& message = parser.get();
    const std::string target{message.target()};
    const auto mark = target.find('?');
    Request request{std::string{message.method_string()}, target.substr(0, mark),
                    mark == std::string::npos ? "" : target.substr(mark + 1)};
    for (const auto& field : message) {
        std::string name{field.name_string()};
        std::ranges::transform(name, name.begin(), [](unsigned char letter) { return std::tolower(letter); });
        auto& value = request.headers[name];
        value += (value.empty() ? "" : ",") + std::string{field.value()};
    }
    request.peer = connection.peer();
    return request;
}

Response current_failure(const Application& application) {
    try {
        throw;
    } catch (const StatusError& error) {
        return application.render_error(error.status(), error);
    } catch (const Error& error) {
        return application.render_error(http_status(error.code()), error);
    } catch (const std::exception& error) {
        return application.render_error(500, Error{Errc::internal, error.what()});
    }
}

std::optional<Request> receive(Connection& connection, std::string& pending, Parser& parser,
                               const Application& application) {
    parser.body_limit(UINT64_MAX);
    if (!parse_until(connection, pending, parser, [&] { return parser.is_header_done(); })) return std::nullopt;
    auto request = head_of(parser, connection);
    const auto limit = application.body_limit(request);
    if (parser.content_length().value_or(0) > limit) {
        throw StatusError{413, fmt::format("the request's body is larger than {} bytes", limit)};
    }
    parser.body_limit(limit);
    if (request.header("expect") == "100-continue" && !write_all(connection, "HTTP/1.1 100 Continue\r\n\r\n")) {
        return std::nullopt;
    }
    if (!parse_until(connection, pending, parser, [&] { return parser.is_done(); })) return std::nullopt;
    request.body = std::move(parser.get().body());
    return request;
}

}  // namespace

void send_and_close(Connection& connection, const Response& response) {
    if (send(connection, response, false)) connection.drain();
}

void converse(Connection& connection, const Application& application, std::size_t header_limit) {
    std::string pending;
    while (true) {
        Parser parser;
        parser.header_limit(static_cast<std::uint32_t>(header_limit));
        std::optional<Request> request;
        try {
            request = receive(connection, pending, parser, application);
        } catch (const std::exception&) {
            return send_and_close(connection, current_failure(application));
        }
        if (!request) return;
        Response response;
        try {
            response = application.handle(*request);
        } catch (const std::exception&) {
            response = current_failure(application);
        }
        if (!send(connection, response, parser.keep_alive(), request->method != "HEAD") || !parser.keep_alive()) return;
    }
}

}  // namespace bioeth::http
