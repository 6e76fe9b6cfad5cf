#include "protocol/transport.hpp"

#include <fmt/chrono.h>
#include <unistd.h>

#include <fstream>
#include <mutex>
#include <nlohmann/json.hpp>

#include "core/json.hpp"
#include "core/log.hpp"
#include "core/progress.hpp"

namespace bioeth::protocol {
namespace {

class Metrics {
public:
    void add(const std::string& series, double amount) {
        const std::lock_guard lock{mutex_};
        counters_[series] += amount;
    }

    std::string render(std::map<std::string, double> gauges) {
        double size = 0;
        double resident = 0;
        std::ifstream{"/proc/self/statm"} >> size >> resident;
        gauges["process_resident_memory_bytes"] = resident * getpagesize();
        std::string text;
        for (const auto& [name, value] : gauges) text += fmt::format("# TYPE {0} gauge\n{0} {1}\n", name, value);
        const std::lock_guard lock{mutex_};
        std::string family;
        for (const auto& [series, value] : counters_) {
            const auto name = series.substr(0, series.find('{'));
            if (std::exchange(family, name) != name) text += fmt::format("# TYPE {} counter\n", name);
            text += fmt::format("{} {}\n", series, value);
        }
        return text;
    }

private:
    std::mutex mutex_;
    std::map<std::string, double> counters_;
};

const Route* find_route(const Service& service, const http::Request& request) {
    for (const auto& route : service.routes) {
        const bool matches =
            route.path.ends_with('/') ? request.path.starts_with(route.path) : request.path == route.path;
        if (matches && request.method == route.method) return &route;
    }
    return nullptr;
}

http::Response respond(const Service& service, Metrics& metrics, const http::Request& request) {
    if (request.path == kHealthRoute) {
        service.check_health();
        return {.body = R"({"status":"ok"})"};
    }
    if (request.path == "/metrics") {
        return {200, "text/plain; version=0.0.4",
                metrics.render(service.gauges ? service.gauges() : std::map<std::string, double>{})};
    }
    const auto* route = find_route(service, request);
    if (route == nullptr) throw http::StatusError{404, "this service has no such route"};
    const auto labels = fmt::format(R"({{method="{}",route="{}"}})", route->method, route->path);
    metrics.add("bioeth_requests_total" + labels, 1);
    const Stopwatch stopwatch;
    const auto body = route->serve(request);
    metrics.add("bioeth_request_seconds_total" + labels, stopwatch.seconds());
    return {200, "application/octet-stream", std::string{text_of(body)}};
}

}  // namespace

Bytes call_service(const http::Endpoint& service, const http::Call& call) {
    const auto reply = http::fetch(service, call);
    if (reply.status == 200) return to_bytes(bytes_of(reply.body));
    const auto failure = Json::parse(reply.body, nullptr, false);
    const auto text_at = [&](const char* name) {
        return failure.contains(name) && failure[name].is_string() ? printable(failure[name].get<std::string>(), 400)
                                                                   : "";
    };
    const auto cause = text_at("error").empty() ? fmt::format("HTTP status {}", reply.status) : text_at("error");
    throw Error{errc_of_http_status(reply.status), fmt::format("{}: {}", service.name, cause), text_at("reason")};
}

http::Application application_of(Service service) {
    const auto shared = std::make_shared<const Service>(std::move(service));
    const auto metrics = std::make_shared<Metrics>();
    return {.handle = [=](const http::Request& request) { return respond(*shared, *metrics, request); },
            .render_error =
                [=](int status, const Error& error) {
                    metrics->add(fmt::format(R"(bioeth_failures_total{{status="{}"}})", status), 1);
                    if (status >= 500) log_line(error.what());
                    const Json failure{{"error", error.what()}, {"reason", error.reason()}};
                    return http::Response{.status = status,
                                          .body = failure.dump(-1, ' ', false, Json::error_handler_t::replace)};
                },
            .body_limit =
                [=](const http::Request& request) {
                    const auto* route = find_route(*shared, request);
                    return route != nullptr ? route->body_limit(request) : 0;
                }};
}

void log_line(const std::string& line) {
    print_to_stderr(fmt::format("{:%FT%TZ} {}", fmt::gmtime(std::time(nullptr)), line));
}

}  // namespace bioeth::protocol
