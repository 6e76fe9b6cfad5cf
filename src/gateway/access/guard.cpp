#include "gateway/access/guard.hpp"

#include <arpa/inet.h>
#include <sodium.h>
#include <unistd.h>

#include "core/number.hpp"
#include "core/reason.hpp"
#include "core/text.hpp"

namespace bioeth::gateway {
namespace {

using http::StatusError;

constexpr std::size_t kShortestToken = 16;

/// What follows "http://" or "https://", or nothing.
std::string_view authority_of(std::string_view url) {
    return url.starts_with("http://") || url.starts_with("https://") ? url.substr(url.find('/') + 2) : "";
}

std::string without_port(const std::string& host) {
    const auto colon = host.rfind(':');
    return colon != std::string::npos && parse_digits(host.substr(colon + 1)) ? host.substr(0, colon) : host;
}

bool is_ip_address(const std::string& name) {
    in6_addr parsed{};
    const bool bracketed = name.starts_with('[') && name.ends_with(']');
    return bracketed ? inet_pton(AF_INET6, name.substr(1, name.size() - 2).c_str(), &parsed) == 1
                     : inet_pton(AF_INET, name.c_str(), &parsed) == 1;
}

bool is_loopback_name(const std::string& name) {
    return name == "localhost" || name == "[::1]" || (name.starts_with("127.") && is_ip_address(name));
}

std::string parse_site(std::string_view option, const std::string& text) {
    auto url = lower(text);
    if (url.ends_with('/')) url.pop_back();
    const auto authority = authority_of(url);
    if (authority.empty() || authority.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-:[]") != url.npos) {
        fail(Errc::bad_input, "{} takes a scheme and a host with no path, such as https://beacon.example.org", option);
    }
    // Browsers leave a scheme's own port out of Host and Origin.
    return url.ends_with(url.starts_with("https") ? ":443" : ":80") ? without_port(url) : url;
}

}  // namespace

Guard::Guard(const Exposure& exposure)
    : loopback_{exposure.loopback},
      is_public_{exposure.is_public},
      behind_proxy_{exposure.behind_proxy},
      scheme_{exposure.tls ? "https" : "http"} {
    if (exposure.public_url) public_url_ = parse_site("--public-url", *exposure.public_url);
    for (const auto& origin : exposure.origins)
        origins_.insert(origin == "*" ? origin : parse_site("--allow-origin", origin));
    if (!exposure.token) {
        if (origins_.contains("*") && !is_public_)
            fail(Errc::bad_input,
                 "with --allow-origin '*' any site could spend this account's quota; pass --token-file or --public");
        if (!is_public_ && (!loopback_ || exposure.public_url || behind_proxy_)) {
            fail(
                Errc::bad_input,
                "whoever reaches the gateway can spend this account's quota and gas; listen on a loopback address such "
                "as 127.0.0.1 with no --public-url or --behind-proxy, or pass --token-file or --public");
        }
    }
    if (!loopback_ && !exposure.tls && !behind_proxy_) {
        fail(Errc::bad_input,
             "beyond loopback, questions, answers and any token would travel in clear; pass --tls-cert and --tls-key, "
             "or --behind-proxy if a proxy that speaks TLS is all that can reach this port");
    }
    if (!exposure.token) return;
    const auto token = exposure.token->expose();
    if (token.size() < kShortestToken ||
        std::ranges::any_of(token, [](auto byte) { return byte <= ' ' || byte > '~'; })) {
        fail(Errc::bad_input,
             "the token must have at least {} characters, all printable ASCII and no space; `openssl rand -hex 32` "
             "makes one",
             kShortestToken);
    }
    token_digest_ = sha256(token);
}

std::string Guard::check_host(const http::Request& request) const {
    const auto host = lower(request.header("host"));
    const auto* own_port = public_url_.starts_with("https") ? ":443" : ":80";
    if (!public_url_.empty() && is_one_of(host, {public_host(), public_host() + own_port})) return public_url_;
    const auto name = without_port(host);
    if (is_loopback_name(name) || (!loopback_ && is_ip_address(name))) return scheme_ + "://" + host;
    throw StatusError{403, error_for(Reason::host_unknown)};
}

std::string Guard::public_host() const {
    return std::string{authority_of(public_url_)};
}

std::string Guard::advertised_url(const http::Request& request) const {
    // By default nginx puts the gateway's own address in Host.
    const auto reached = check_host(request);
    return public_url_.empty() ? reached : public_url_;
}

void Guard::check_origin(const http::Request& request) const {
    const auto own = check_host(request);
    const auto is_ours = [&](const std::string& header) {
        const auto url = lower(request.header(header)) + '/';
        return url == "/" || url.starts_with(own + '/') || (!public_url_.empty() && url.starts_with(public_url_ + '/'));
    };
    // An image or a link on another site sends no Origin, but browsers mark it in the other two headers.
    if (!is_ours("origin") || !is_ours("referer") ||
        !is_one_of(request.header("sec-fetch-site"), {"", "none", "same-origin"})) {
        throw StatusError{403, error_for(Reason::origin_foreign)};
    }
}

bool Guard::is_trusted(const http::Request& request) const {
    if (!token_digest_) return !is_public_ && request.local_user == geteuid();
    constexpr std::string_view kScheme = "bearer ";
    const auto header = request.header("authorization");
    if (lower(header.substr(0, kScheme.size())) != kScheme) return false;
    const auto offered = sha256(bytes_of(trim(std::string_view{header}.substr(kScheme.size()))));
    return sodium_memcmp(offered.bytes.data(), token_digest_->bytes.data(), offered.bytes.size()) == 0;
}

void Guard::check_token(const http::Request& request) const {
    if (is_trusted(request)) return;
    if (!token_digest_ && !is_public_) throw StatusError{403, error_for(Reason::user_foreign)};
    throw StatusError{401, error_for(Reason::token_wrong)};
}

std::string Guard::allowed_origin(const http::Request& request) const {
    const auto origin = lower(request.header("origin"));
    return origin.empty() ? "" : origins_.contains("*") ? "*" : origins_.contains(origin) ? origin : "";
}

std::string Guard::address_of(const http::Request& request) const {
    const auto forwarded = request.header("x-forwarded-for");
    // Only the last entry is the proxy's own word.
    std::string last{trim(std::string_view{forwarded}.substr(forwarded.rfind(',') + 1))};
    // Some proxies add the client's port.
    if (last.starts_with('[')) {
        last = last.substr(1, last.find(']') - 1);
    } else if (std::ranges::count(last, ':') == 1) {
        last = without_port(last);
    }
    return behind_proxy_ ? http::parse_peer(last).value_or(request.peer) : request.peer;
}

}  // namespace bioeth::gateway
