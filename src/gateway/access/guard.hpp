#pragma once

#include <set>

#include "core/hash.hpp"
#include "core/secret.hpp"
#include "http/server.hpp"

namespace bioeth::gateway {

/// Where a gateway is reached, and who may use it.
struct Exposure {
    /// Whether it listens on a loopback address.
    bool loopback = true;
    bool tls = false;
    /// Such as https://beacon.example.org, when clients come by a name or through a proxy.
    std::optional<std::string> public_url = {};
    std::optional<Secret> token = {};
    /// Those without the token may read the documents, and ask the datasets that the Catalog has for anyone.
    bool is_public = false;
    /// Sites whose pages may call the Beacon API, such as https://portal.example.org, or "*" for any.
    std::vector<std::string> origins = {};
    /// Every request comes through one reverse proxy, which adds its client's address to X-Forwarded-For.
    bool behind_proxy = false;
};

/// Keeps other machines, other users of this one, and other sites in the researcher's browser, from spending the
/// account's quota. Each check fails with http::StatusError.
class Guard {
public:
    /// Errc::bad_input when the gateway would be exposed without a token or in clear, or the token or the URL is unfit.
    explicit Guard(const Exposure& exposure);

    /// Any site can point its name at this machine (DNS rebinding), so only our own host names are served. Returns the
    /// URL that the client used, with no path.
    [[nodiscard]] std::string check_host(const http::Request& request) const;
    /// The URL to give in replies.
    [[nodiscard]] std::string advertised_url(const http::Request& request) const;
    /// Empty without a public URL.
    [[nodiscard]] std::string public_host() const;
    void check_origin(const http::Request& request) const;
    void check_token(const http::Request& request) const;

    [[nodiscard]] bool is_public() const { return is_public_; }
    /// Whether the request may use the account freely: it has the token or, with none, comes from this user.
    [[nodiscard]] bool is_trusted(const http::Request& request) const;
    /// The request's Origin, if that is a site that may call the Beacon API. Else empty.
    [[nodiscard]] std::string allowed_origin(const http::Request& request) const;
    /// Whom limits count the request as.
    [[nodiscard]] std::string address_of(const http::Request& request) const;

private:
    bool loopback_;
    bool is_public_;
    bool behind_proxy_;
    std::set<std::string> origins_;
    std::string scheme_;
    std::string public_url_;
    std::optional<Digest> token_digest_;
};

}  // namespace bioeth::gateway
