#include "service/service.hpp"

#include <nlohmann/json.hpp>

#include "core/clock.hpp"
#include "core/log.hpp"
#include "core/number.hpp"
#include "core/progress.hpp"
#include "core/reason.hpp"
#include "service/rate_limiter.hpp"

namespace bioeth::service {
namespace {

using namespace protocol;

constexpr unsigned kBurstSeconds = 10;

class Router {
public:
    Router(Service service, unsigned requests_per_second)
        : service_{std::move(service)},
          requests_{RateLimiter::per_second(requests_per_second, kBurstSeconds * requests_per_second)} {}

    std::size_t admit(const http::Request& request) {
        const auto* route = find(request);
        const bool is_bulk = route != nullptr && route->is_bulk;
        if (is_bulk ? requests_.is_spent(request.peer) : !requests_.admit(request.peer)) refuse_for_rate("requests");
        // A bulk route has no rate limit to shield the node, and follows a request that has named the block.
        const auto block = parse_digits(request.header(std::string{kBlockHeader}));
        if (block && route != nullptr && !is_bulk && service_.require_block) service_.require_block(*block);
        return route != nullptr ? route->body_limit(request) : 0;
    }

    [[nodiscard]] bool spools(const http::Request& request) const {
        const auto* route = find(request);
        return route != nullptr && route->spools;
    }

    http::Response respond(const http::Request& request) {
        if (request.path == kHealthRoute) {
            auto health = service_.check_health();
            if (request.query.starts_with("0x")) service_.contracts.require(chain::Address::parse(request.query));
            health["status"] = "ok";
            return {.body = health.dump()};
        }
        if (request.path == kStatusRoute) {
            auto status = service_.status();
            status["version"] = BIOETH_VERSION;
            return {.body = status.dump()};
        }
        if (request.path == "/metrics") {
            return {200, std::string{kMetricsType}, service_.metrics->render(service_.gauges())};
        }
        const auto* route = find(request);
        if (route == nullptr) throw http::StatusError{404, "this service has no such route"};
        try {
            return serve(*route, request);
        } catch (const Error& error) {
            // What this service lacks, or cannot do just now, is no fault of the peer's.
            if (route->is_bulk && error.code() != Errc::unreachable) requests_.charge(request.peer);
            throw;
        }
    }

    http::Response render_error(int status, const Error& error) {
        service_.metrics->add(fmt::format(R"(bioeth_failures_total{{status="{}"}})", status), 1);
        if (status >= 500) failures_.note(error.what());
        return {.status = status, .body = failure_json(error.what(), error.reason_name())};
    }

private:
    [[nodiscard]] const Route* find(const http::Request& request) const {
        for (const auto& route : service_.routes) {
            const bool matches =
                route.path.ends_with('/') ? request.path.starts_with(route.path) : request.path == route.path;
            if (matches && request.method == route.method) return &route;
        }
        return nullptr;
    }

    http::Response serve(const Route& route, const http::Request& request) {
        const auto labels = fmt::format(R"({{method="{}",route="{}"}})", route.method, route.path);
        service_.metrics->add("bioeth_requests_total" + labels, 1);
        const Stopwatch stopwatch;
        http::Response response{200, "application/octet-stream"};
        if (route.stream) {
            response.stream = route.stream(request);
        } else {
            response.body = text_of(route.serve(request));
        }
        service_.metrics->add("bioeth_request_seconds_total" + labels, stopwatch.seconds());
        return response;
    }

    const Service service_;
    RateLimiter requests_;
    SparseLog failures_;
};

}  // namespace

void refuse_for_rate(std::string_view things) {
    throw http::StatusError{429, error_for(Reason::rate_limited, things)};
}

std::shared_ptr<const http::Application> Front::ready() const {
    auto application = ready_.load();
    if (!application) fail(Reason::starting);
    return application;
}

http::Application Front::application() {
    return {.handle = [this](const http::Request& request) { return ready()->handle(request); },
            .render_error =
                [this](int status, const Error& error) {
                    if (const auto application = ready_.load()) return application->render_error(status, error);
                    return http::Response{.status = status, .body = failure_json(error.what(), error.reason_name())};
                },
            .body_limit = [this](const http::Request& request) { return ready()->body_limit(request); },
            .spools = [this](const http::Request& request) { return ready()->spools(request); }};
}

Gauges chain_gauges(const Deployment& deployment, const std::function<bool(const Epoch&)>& is_member) try {
    const auto now = unix_time();
    const auto age = now - std::min(now, deployment.rpc.recent_block().timestamp);
    const auto epoch = deployment.confirmed_epoch();
    return {{"bioeth_node_up", 1},
            {"bioeth_node_lag_seconds", age},
            {"bioeth_epoch", epoch.number},
            {"bioeth_member", is_member(epoch) ? 1 : 0}};
} catch (const Error& error) {
    // With a file that the chain disagrees with, it is the service that is out of place.
    if (error.code() == Errc::bad_input) return {{"bioeth_node_up", 1}, {"bioeth_member", 0}};
    return {{"bioeth_node_up", 0}};
}

http::Application application_of(Service service, unsigned requests_per_second) {
    const auto router = std::make_shared<Router>(std::move(service), requests_per_second);
    return {.handle = std::bind_front(&Router::respond, router),
            .render_error = std::bind_front(&Router::render_error, router),
            .body_limit = std::bind_front(&Router::admit, router),
            .spools = std::bind_front(&Router::spools, router)};
}

}  // namespace bioeth::service
