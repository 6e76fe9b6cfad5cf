#include "gateway/request/wire.hpp"

#include <curl/curl.h>

#include <nlohmann/json.hpp>
#include <set>

namespace bioeth::gateway {

std::string form_decode(std::string_view text) {
    std::string spaced{text};
    std::ranges::replace(spaced, '+', ' ');
    int size = 0;
    const std::unique_ptr<char, decltype(&curl_free)> decoded{
        curl_easy_unescape(nullptr, spaced.c_str(), static_cast<int>(spaced.size()), &size), curl_free};
    ensure(decoded != nullptr, "libcurl decodes any text");
    return {decoded.get(), static_cast<std::size_t>(size)};
}

Json parse_body(const std::string& body) try {
    constexpr int kDeepest = 16;
    std::vector<std::set<std::string>> open_objects;
    auto document = Json::parse(body, [&](int depth, Json::parse_event_t event, const Json& parsed) {
        using enum Json::parse_event_t;
        if (depth > kDeepest) fail(Errc::bad_input, "the body is nested more than {} deep", kDeepest);
        if (event == object_start) open_objects.emplace_back();
        if (event == object_end) open_objects.pop_back();
        if (event == key && !open_objects.back().insert(parsed.get<std::string>()).second) {
            fail(Errc::bad_input, "the body gives '{}' twice", printable(parsed.get<std::string>()));
        }
        return true;
    });
    if (!document.is_object()) fail(Errc::bad_input, "the body must be a JSON object");
    return document;
} catch (const Json::exception& error) {
    fail(Errc::bad_input, "the body is not JSON: {}", printable(error.what(), 200));
}

http::Response json_response(const Json& body, int status) {
    return {.status = status, .body = body.dump(-1, ' ', false, Json::error_handler_t::replace)};
}

}  // namespace bioeth::gateway
