#pragma once

#include <chrono>
#include <stop_token>
#include <string>
#include <vector>

#include "core/bytes.hpp"

namespace bioeth::http {

struct Endpoint {
    /// What messages call the service, such as "key party 2". They leave the URL's path out, where API keys hide.
    std::string name;
    std::string url;
    /// The path of PEM certificates to trust besides the system's. May be empty.
    std::string authority = {};

    /// The name, with the URL's host and port.
    [[nodiscard]] std::string describe() const;
};

struct Call {
    std::string method = "GET";
    /// Appended to the endpoint's URL.
    std::string path = {};
    ByteView body = {};
    /// Whole lines, such as "Accept: text/plain".
    std::vector<std::string> headers = {};
    /// How long the service may stay silent.
    std::chrono::seconds patience{30};
    std::size_t reply_limit = std::size_t{64} << 20;
    /// Ends the call within a second.
    std::stop_token cancel = {};
    /// The local IP address to connect from. Empty leaves the choice to the system.
    std::string from = {};
    /// `reply_limit` is then of the reply once it is unpacked.
    bool takes_compression = false;
};

struct Reply {
    int status;
    std::string body;
    /// From the header of that name.
    std::chrono::seconds retry_after = {};
};

/// Any status of the service's is a reply. Fails with Errc::unreachable when there is none, and with a PassingError if
/// another try may bring one. Redirects are not followed.
[[nodiscard]] Reply fetch(const Endpoint& endpoint, const Call& call);

}  // namespace bioeth::http
