#pragma once

#include "core/json.hpp"
#include "http/server.hpp"
#include "protocol/routes.hpp"
#include "service/metrics.hpp"
#include "service/served_contracts.hpp"

namespace bioeth::service {

constexpr unsigned kRequestsPerSecond = 50;

struct Route {
    std::string method;
    /// With a final slash, it matches every path below it.
    std::string_view path;
    std::function<Bytes(const http::Request&)> serve;
    /// As http::Application::body_limit.
    std::function<std::size_t(const http::Request&)> body_limit = [](const http::Request&) { return 1 << 20; };
    /// In place of `serve`, for a reply that is too large to hold.
    std::function<http::Stream(const http::Request&)> stream = {};
    /// As http::Application::spools.
    bool spools = false;
    /// Those with a right to it send many requests in a row, so only refusals count towards a peer's rate.
    bool is_bulk = false;
};

struct Service {
    std::vector<Route> routes;
    /// Throws when the service cannot do its work now.
    std::function<void()> check_health;
    /// /healthz?ADDRESS fails unless it is one of these, so that nobody pays for an answer that would be refused.
    const ServedContracts& contracts;
    /// What /v1/status says besides the program's version.
    std::function<Json()> status;
    /// Names and values to add to the Prometheus metrics.
    std::function<std::map<std::string, double>()> gauges = {};
    /// Throws Reason::behind unless the service's node has this block.
    std::function<void(std::uint64_t)> require_block = {};
    /// The requests are counted here, beside whatever the service adds.
    std::shared_ptr<Metrics> metrics = std::make_shared<Metrics>();
};

/// The routes, with /healthz, /v1/status and /metrics, and failures as JSON. Each peer may send `requests_per_second`.
[[nodiscard]] http::Application application_of(Service service, unsigned requests_per_second = kRequestsPerSecond);

/// Tells a peer that it has sent too many `things`.
[[noreturn]] void refuse_for_rate(std::string_view things);

}  // namespace bioeth::service
