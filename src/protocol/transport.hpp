#pragma once

#include "http/client.hpp"
#include "http/server.hpp"

namespace bioeth::protocol {

constexpr std::string_view kHealthRoute = "/healthz";
constexpr std::string_view kInputsRoute = "/v1/inputs";
constexpr std::string_view kRowsRoute = "/v1/rows";
constexpr std::string_view kTablesRoute = "/v1/tables";
constexpr std::string_view kResultsRoute = "/v1/results";
/// A SHA-256 in hexadecimal follows. To store a file, the query is the id of a dataset that names it.
constexpr std::string_view kFilesRoute = "/v1/files/";
constexpr std::string_view kDecryptRoute = "/v1/decrypt";

/// The reason of a failure that only means that the service's node lags, so that asking again soon may succeed.
constexpr std::string_view kBehind = "Behind";
constexpr std::string_view kRateLimited = "RateLimited";

/// The largest dictionary or key file. Ten million variants take about a fifth of this.
constexpr std::size_t kLargestFile = 900'000'000;

/// Returns the body of a success. A service's failure is thrown as the Error that it had there.
[[nodiscard]] Bytes call_service(const http::Endpoint& service, const http::Call& call);

struct Route {
    std::string method;
    /// With a final slash, it matches every path below it.
    std::string_view path;
    std::function<Bytes(const http::Request&)> serve;
    /// As http::Application::body_limit.
    std::function<std::size_t(const http::Request&)> body_limit = [](const http::Request&) { return 1 << 20; };
};

struct Service {
    std::vector<Route> routes;
    /// Throws when the service cannot do its work now.
    std::function<void()> check_health;
    /// Names and values to add to the Prometheus metrics.
    std::function<std::map<std::string, double>()> gauges = {};
};

/// The routes, with /healthz and /metrics, and failures as JSON.
[[nodiscard]] http::Application application_of(Service service);

/// One line of a service's log, with the time.
void log_line(const std::string& line);

}  // namespace bioeth::protocol
