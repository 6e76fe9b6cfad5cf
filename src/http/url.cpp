#include "http/url.hpp"

#include <arpa/inet.h>
#include <curl/curl.h>

#include "core/error.hpp"
#include "core/owned.hpp"
#include "core/text.hpp"
#include "core/url_secrets.hpp"

namespace bioeth::http {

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
    // libcurl has put an address into its usual spelling.
    in_addr address{};
    if (inet_pton(AF_INET, host.c_str(), &address) == 1)
        return ntohl(address.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
    return host == "[::1]" || lower("." + host).ends_with(".localhost");
}

void check_url(const std::string& url, std::string_view source) {
    if (!is_one_of(Url::parse(url).scheme, {"http", "https"}))
        fail(Errc::bad_input, "{} is not an http or https URL", source);
}

bool is_public_url(const std::string& url) {
    const auto scheme = Url::parse(url).scheme;
    return (scheme == "http" || scheme == "https") && printable(url, kLongestPublicUrl) == url &&
           url.find_first_of("@?# ") == std::string::npos;
}

void check_public_url(const std::string& url, std::string_view source) {
    check_url(url, source);
    if (!is_public_url(url))
        fail(Errc::bad_input, "{} must be plain, with no password or query, and of at most {} letters", source,
             kLongestPublicUrl);
}

}  // namespace bioeth::http
