#include "gateway/gateway.hpp"

#include "core/reason.hpp"
#include "core/text.hpp"
#include "gateway/page/page_files.hpp"
#include "gateway/request/wire.hpp"
#include "service/metrics.hpp"

namespace bioeth::gateway {
namespace {

using http::StatusError;

constexpr std::size_t kLargestBody = 64 << 10;

http::Response secured(http::Response response) {
    response.headers.insert({{"Cache-Control", "no-store"},
                             {"Content-Security-Policy",
                              "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
                              "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
                              "require-trusted-types-for 'script'"},
                             {"Cross-Origin-Resource-Policy", "same-origin"},
                             {"Referrer-Policy", "same-origin"},
                             {"X-Content-Type-Options", "nosniff"}});
    return response;
}

bool is_document(std::string_view name) {
    return is_one_of(name, {"info", "service-info", "configuration", "map", "entry_types"});
}

std::string checked_prefix(const std::string& text) {
    std::string prefix;
    for (const auto part : words(text, "/")) {
        const bool is_plain = std::ranges::all_of(part, [](char letter) {
            return is_letter(letter) || is_digit(letter) || is_one_of({&letter, 1}, {".", "-", "_"});
        });
        const bool is_route =
            prefix.empty() &&
            (is_document(part) || is_one_of(part, {"page", "metrics", "datasets", "g_variants", "filtering_terms"}));
        if (!is_plain || is_route || part.starts_with('.'))
            fail(Errc::bad_input,
                 "--path-prefix takes a path such as /v2.0.0, of letters, digits and \"._-\", that is no route");
        prefix.append("/").append(part);
    }
    return prefix;
}

Profile profile_for(Profile profile, const Guard& guard, const Identity& identity) {
    // An aggregator keeps one beacon for each id.
    if (profile.id.empty())
        profile.id = fmt::format("local.bioeth.{}.{}", lower(identity.address), guard.public_host());
    if (profile.id.ends_with('.')) profile.id.pop_back();
    profile.is_public = guard.is_public();
    return profile;
}

/// What a browser asks before it lets another site's page send a POST or a token.
http::Response preflight() {
    return {.body = "{}",
            .headers = {{"Access-Control-Allow-Methods", "GET, HEAD, POST"},
                        {"Access-Control-Allow-Headers", "Authorization, Content-Type"},
                        {"Access-Control-Max-Age", "600"}}};
}

bool is_for_page(const std::vector<std::string_view>& path) {
    return path.size() == 2 && path[0] == "page";
}

/// Such as `sourceReference`. It spends nothing, and the other site cannot read the reply.
bool follows_harmless_link(const http::Request& request, const std::vector<std::string_view>& path) {
    return request.method == "GET" && request.header("sec-fetch-mode") == "navigate" && !is_for_page(path) &&
           std::ranges::count(path, "g_variants") == 0;
}

}  // namespace

struct Gateway::Exchange {
    const http::Request& request;
    std::vector<std::string_view> path;
    std::string own_url = {};
    BeaconRequest beacon = {};
    /// For the log. Never a client's text, since even a wrong path can hold a variant.
    std::string endpoint = {};
};

Gateway::Gateway(const Backend& backend, Guard guard, const GatewayOptions& options, Notify log)
    : backend_{backend},
      guard_{std::move(guard)},
      log_{std::move(log)},
      prefix_{checked_prefix(options.path_prefix)},
      limits_{options.limits, std::max<std::uint64_t>(options.jobs / 2, 1)},
      catalog_{backend, options.offer, options.genomes},
      counter_{backend, options.jobs, options.queue, guard_.is_public()},
      beacon_{backend, catalog_, counter_, profile_for(options.profile, guard_, backend.identity())},
      page_{backend, catalog_, counter_} {}

http::Application Gateway::application() {
    return {
        .handle = [this](const http::Request& request) { return secured(shared_with_site(request, handle(request))); },
        .render_error =
            [this](int status, const Error& error) {
                log_(fmt::format("{} (unread)", status));
                return secured(beacon_.error({}, {status, error.what(), error.reason_name()}));
            },
        .body_limit = [](const http::Request&) { return kLargestBody; }};
}

http::Response Gateway::shared_with_site(const http::Request& request, http::Response response) const {
    const auto origin = guard_.allowed_origin(request);
    if (origin.empty() || is_for_page(words(request.path, "/"))) return response;
    response.headers.insert({{"Access-Control-Allow-Origin", origin},
                             {"Access-Control-Expose-Headers", "Retry-After"},
                             {"Vary", "Origin"}});
    return response;
}

http::Response Gateway::handle(const http::Request& request) {
    const Stopwatch stopwatch;
    Exchange exchange{request, words(request.path, "/")};
    try {
        auto response = route_to_current_versions(exchange);
        if (!exchange.endpoint.empty()) log_(fmt::format("200 {} {:.2f} s", exchange.endpoint, stopwatch.seconds()));
        return response;
    } catch (const std::exception&) {
        const auto failure = Failure::current();
        // Only an outage's message is logged, since any other could quote the question.
        log_(fmt::format("{} {}{}", failure.status, exchange.endpoint.empty() ? "(other)" : exchange.endpoint,
                         failure.status == 503 ? ": " + printable(failure.message, 400) : ""));
        return beacon_.error(exchange.beacon, failure);
    }
}

http::Response Gateway::route_to_current_versions(Exchange& exchange) try {
    return route(exchange);
} catch (const Error& error) {
    // Another version may have taken over while it was asked.
    if (error.reason() != Reason::version_replaced && error.reason() != Reason::dataset_retired) throw;
    return route(exchange);
}

http::Response Gateway::route(Exchange& exchange) {
    const auto& request = exchange.request;
    const auto& path = exchange.path;
    exchange.own_url = guard_.advertised_url(request);
    const bool for_page = is_for_page(path);
    if (is_one_of(request.method, {"GET", "HEAD"})) {
        // The page's files hold nothing of the account's, and a browser cannot send a token for them.
        const bool browsing = path.empty() && request.header("accept").find("text/html") != std::string::npos;
        if (auto file = page_file(browsing ? "index.html" : for_page ? path[1] : "")) return std::move(*file);
    }
    if (for_page || guard_.allowed_origin(request).empty()) {
        if (!follows_harmless_link(request, path)) guard_.check_origin(request);
    } else if (request.method == "OPTIONS") {
        return preflight();
    }
    if (!is_one_of(request.method, {"GET", "HEAD", "POST"})) throw StatusError{405, "use GET or POST"};
    if (request.path == "/metrics") {
        guard_.check_token(request);
        return {200, std::string{service::kMetricsType}, backend_.metrics()};
    }
    if (!for_page || request.method != "POST") return route_beacon(exchange);
    guard_.check_token(request);
    if (is_one_of(path[1], {"count", "table"})) exchange.endpoint = fmt::format("page/{}", path[1]);
    return page_.call(path[1], request.body);
}

http::Response Gateway::route_beacon(Exchange& exchange) {
    // An aggregator forwards its user's token, so on a public gateway a wrong one counts as none.
    std::optional<Visit> visit;
    if (guard_.is_public() && !guard_.is_trusted(exchange.request))
        visit.emplace(limits_, guard_.address_of(exchange.request));
    auto path = exchange.path;
    if (const auto prefix = words(prefix_, "/"); std::ranges::mismatch(prefix, path).in1 == prefix.end()) {
        path.erase(path.begin(), path.begin() + std::ssize(prefix));
        exchange.own_url += prefix_;
    }
    std::optional<std::string> dataset;
    if (path.size() > 1 && path[0] == "datasets") {
        dataset = form_decode(path[1]);
        path.erase(path.begin(), path.begin() + 2);
    }
    const std::string name{!path.empty() ? path[0] : dataset ? "datasets" : "info"};
    const bool served =
        is_one_of(name, {"g_variants", "datasets", "filtering_terms"}) || (is_document(name) && !dataset);
    if (path.size() > 1 || !served) throw StatusError{404, "there is no such endpoint; see /map"};
    exchange.endpoint = name;

    auto& request = exchange.beacon;
    if (!is_document(name)) request = BeaconRequest::parse(exchange.request);
    // The standard wants a test to need no credentials.
    if (request.test_mode && name == "g_variants") return beacon_.rehearsal(request);
    if (!visit) guard_.check_token(exchange.request);
    if (is_document(name)) return beacon_.document(name, exchange.own_url);
    if (dataset) request.datasets.insert(request.datasets.begin(), *dataset);
    try {
        if (name == "g_variants") return beacon_.variants(request, exchange.own_url, visit ? &*visit : nullptr);
        return name == "datasets" ? beacon_.datasets(request) : beacon_.filtering_terms(request);
    } catch (const Error& error) {
        if (!dataset || error.reason() != Reason::dataset_unknown) throw;
        throw StatusError{404, error};
    }
}

}  // namespace bioeth::gateway
