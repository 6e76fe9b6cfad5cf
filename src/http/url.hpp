#pragma once

#include <optional>
#include <string>

namespace bioeth::http {

constexpr std::size_t kLongestPublicUrl = 300;

struct Url {
    std::string scheme;
    /// An IPv6 address has brackets.
    std::string host;
    std::string port;
    /// It has no credentials, path or query.
    bool is_bare = false;

    /// All empty if it is malformed. Without a scheme it is malformed, unless `guess_scheme`.
    [[nodiscard]] static Url parse(const std::string& text, bool guess_scheme = false);
    /// The host and port, which are safe to print.
    [[nodiscard]] std::string place() const;
    [[nodiscard]] bool is_loopback() const;
};

/// Errc::bad_input unless `url` is an http or https URL. The message names `source`, and never quotes the URL.
void check_url(const std::string& url, std::string_view source);
/// Whether it is such a URL, and fit to publish and to print: short, and with no password or query.
[[nodiscard]] bool is_public_url(const std::string& url);
void check_public_url(const std::string& url, std::string_view source);

}  // namespace bioeth::http
