#pragma once

#include "http/client.hpp"
#include "http/server.hpp"

namespace bioeth::test {

/// Stands in front of a service that a test has set up, to play one that misbehaves.
class Proxy {
public:
    using Forward = std::function<http::Response()>;
    using Behaviour = std::function<http::Response(const http::Request&, const Forward&)>;

    /// With a certificate in `options`, the service is trusted under that same one.
    Proxy(const std::string& service, Behaviour behaviour,
          const http::ServerOptions& options = {.listen = "127.0.0.1:0"}, std::size_t body_limit = 1 << 20)
        : server_{options} {
        const http::Endpoint behind{"the service", service, options.certificate.value_or("")};
        const auto handle = [behind, behave = std::move(behaviour)](const http::Request& request) {
            return behave(request, [&] {
                const auto reply = fetch(behind, {request.method,
                                                  request.path + (request.query.empty() ? "" : "?" + request.query),
                                                  bytes_of(request.body),
                                                  {"Content-Type: " + request.header("content-type")}});
                return http::Response{.status = reply.status, .body = reply.body};
            });
        };
        server_.start({handle,
                       [](int status, const Error& error) {
                           return http::Response{status, "text/plain", error.what()};
                       },
                       [body_limit](const http::Request&) { return body_limit; }});
    }

    [[nodiscard]] std::string url() const { return server_.url(); }

private:
    http::Server server_;
};

}  // namespace bioeth::test
