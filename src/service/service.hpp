#pragma once

#include "core/json.hpp"
#include "http/server.hpp"
#include "protocol/deployment.hpp"
#include "protocol/routes.hpp"
#include "service/metrics.hpp"
#include "service/served_contracts.hpp"

namespace bioeth::service {

constexpr unsigned kRequestsPerSecond = 50;

using Gauges = std::map<std::string, double>;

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
    /// Throws when the service cannot do its work now, and otherwise says whose it is.
    std::function<Json()> check_health;
    /// /healthz?ADDRESS fails unless it is one of these, so that nobody pays for an answer that would be refused.
    const ServedContracts& contracts;
    /// What /v1/status says besides the program's version.
    std::function<Json()> status;
    /// Names and values to add to the Prometheus metrics.
    std::function<Gauges()> gauges = [] { return Gauges{}; };
    /// Throws Reason::behind unless the service's node has this block.
    std::function<void(std::uint64_t)> require_block = {};
    /// The requests are counted here, beside whatever the service adds.
    std::shared_ptr<Metrics> metrics = std::make_shared<Metrics>();
};

/// The routes, with /healthz, /v1/status and /metrics, and failures as JSON. Each peer may send `requests_per_second`.
[[nodiscard]] http::Application application_of(Service service, unsigned requests_per_second = kRequestsPerSecond);

/// Serves from the start, and says so until it has been given the service. Safe to share among threads.
class Front {
public:
    /// It refers to this object.
    [[nodiscard]] http::Application application();
    void open(http::Application ready) { ready_ = std::make_shared<const http::Application>(std::move(ready)); }

private:
    [[nodiscard]] std::shared_ptr<const http::Application> ready() const;

    std::atomic<std::shared_ptr<const http::Application>> ready_;
};

/// How old its node's newest block is, the epoch, and whether the service `is_member` of that. A node that is down
/// gives only bioeth_node_up 0, since metrics are wanted most then.
[[nodiscard]] Gauges chain_gauges(const protocol::Deployment& deployment,
                                  const std::function<bool(const protocol::Epoch&)>& is_member);

/// Tells a peer that it has sent too many `things`.
[[noreturn]] void refuse_for_rate(std::string_view things);

}  // namespace bioeth::service
