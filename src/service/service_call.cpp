#include "service/service_call.hpp"

#include <nlohmann/json.hpp>

#include "core/json.hpp"
#include "core/reason.hpp"
#include "http/backoff.hpp"

namespace bioeth::service {

using namespace protocol;

Bytes call_service(const http::Endpoint& service, const http::Call& call) {
    const auto reply = http::fetch(service, call);
    if (reply.status == 200) return to_bytes(bytes_of(reply.body));
    const auto failure = Json::parse(reply.body, nullptr, false);
    const auto text_at = [&](const char* name) {
        return failure.contains(name) && failure[name].is_string() ? printable(failure[name].get<std::string>(), 400)
                                                                   : "";
    };
    const auto cause = text_at("error").empty() ? fmt::format("HTTP status {}", reply.status) : text_at("error");
    const auto error =
        Error::named(errc_of_http_status(reply.status), fmt::format("{}: {}", service.name, cause), text_at("reason"));
    if (error.reason() == Reason::behind || error.reason() == Reason::rate_limited ||
        error.reason() == Reason::starting)
        throw http::PassingError{error, http::kLongTrouble, reply.retry_after};
    // Any other reason is the service's considered word.
    if (error.reason_name().empty()) http::fail_by_status(error, reply.status, reply.retry_after);
    throw Error{error};
}

http::Call naming_block(http::Call call, const chain::Rpc& rpc) {
    if (const auto block = rpc.expected_block()) call.headers.push_back(fmt::format("{}: {}", kBlockHeader, *block));
    return call;
}

}  // namespace bioeth::service
