#include "http/url.hpp"

#include <arpa/inet.h>
#include <curl/curl.h>

#include <algorithm>

#include "core/bytes.hpp"
#include "core/number.hpp"
#include "core/owned.hpp"
#include "core/text.hpp"
#include "core/url_secrets.hpp"

namespace bioeth::http {
namespace {

/// The first that is set and not empty.
std::string from_environment(std::initializer_list<std::string> names) {
    for (const auto& name : names) {
        if (const char* value = std::getenv(name.c_str()); value != nullptr && *value != '\0') return value;
    }
    return {};
}

/// Empty for a name.
Bytes address_in(std::string_view text) {
    if (text.starts_with('[') && text.ends_with(']')) text = text.substr(1, text.size() - 2);
    const bool is_wide = text.find(':') != std::string_view::npos;
    Bytes address(is_wide ? 16 : 4);
    return inet_pton(is_wide ? AF_INET6 : AF_INET, std::string{text}.c_str(), address.data()) == 1 ? address : Bytes{};
}

/// `entry` is an address, or a network such as 10.0.0.0/8.
bool lies_in(const Bytes& address, std::string_view entry) {
    const auto slash = entry.find('/');
    const auto network = address_in(entry.substr(0, slash));
    const auto bits = slash == std::string_view::npos ? 8 * network.size() : parse_digits(entry.substr(slash + 1));
    if (network.size() != address.size() || !bits || *bits > 8 * network.size()) return false;
    for (std::size_t bit = 0; bit < *bits; ++bit) {
        if (((address[bit / 8] ^ network[bit / 8]) & 0x80U >> bit % 8) != 0) return false;
    }
    return true;
}

/// A listed name stands for the names below it too.
bool is_listed(const std::string& host, std::string_view list) {
    const auto address = address_in(host);
    const auto dotted = [](std::string_view name) {
        std::string whole;
        for (const auto label : words(name, ".*")) whole += "." + lower(label);
        return whole;
    };
    return std::ranges::any_of(words(list, ", \t"), [&](std::string_view entry) {
        return entry == "*" || (address.empty() ? dotted(host).ends_with(dotted(entry)) : lies_in(address, entry));
    });
}

}  // namespace

Url Url::parse(const std::string& text, bool guess_scheme) {
    const Owned<CURLU, curl_url_cleanup> parsed{curl_url()};
    const unsigned flags = guess_scheme ? CURLU_GUESS_SCHEME | CURLU_NON_SUPPORT_SCHEME : 0;
    if (curl_url_set(parsed.get(), CURLUPART_URL, text.c_str(), flags) != CURLUE_OK) return {};
    const auto part = [&](CURLUPart which) {
        char* found = nullptr;
        if (curl_url_get(parsed.get(), which, &found, CURLU_DEFAULT_PORT) != CURLUE_OK) return std::string{};
        std::string copy{found};
        curl_free(found);
        return copy;
    };
    const auto rest = part(CURLUPART_USER) + part(CURLUPART_PASSWORD) + part(CURLUPART_PATH) + part(CURLUPART_QUERY) +
                      part(CURLUPART_FRAGMENT);
    return {part(CURLUPART_SCHEME), part(CURLUPART_HOST), part(CURLUPART_PORT), rest == "/"};
}

std::string Url::place() const {
    return without_keys(host) + ":" + port;
}

bool Url::is_loopback() const {
    return is_listed(host, "localhost,127.0.0.0/8,::1");
}

void check_url(const std::string& url, std::string_view source) {
    if (!is_one_of(Url::parse(url).scheme, {"http", "https"}))
        fail(Errc::bad_input, "{} is not an http or https URL", source);
}

std::optional<std::string> proxy_for(const Url& url) {
    if (url.is_loopback() || is_listed(url.host, from_environment({"no_proxy", "NO_PROXY"}))) return std::nullopt;
    // HTTP_PROXY is not read, since web servers set it from a request's header.
    auto proxy = url.scheme == "https" ? from_environment({"https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY"})
                                       : from_environment({"http_proxy", "all_proxy", "ALL_PROXY"});
    return proxy.empty() ? std::nullopt : std::optional{std::move(proxy)};
}

}  // namespace bioeth::http
