#include "http/client.hpp"

#include <curl/curl.h>

#include <map>
#include <memory>

#include "core/owned.hpp"
#include "core/progress.hpp"
#include "core/reason.hpp"
#include "core/text.hpp"
#include "http/backoff.hpp"
#include "http/url.hpp"

namespace bioeth::http {
namespace {

/// The slowest transfer that is worth waiting for, so that a service cannot hold a client by trickling.
constexpr double kSlowestBytesPerSecond = 20'000;

struct Transfer {
    const Call& call;
    std::string body = {};
    Stopwatch stopwatch = {};
};

std::size_t collect(char* data, std::size_t /*unit*/, std::size_t size, void* context) {
    auto& transfer = *static_cast<Transfer*>(context);
    if (transfer.body.size() + size > transfer.call.reply_limit) return 0;
    transfer.body.append(data, size);
    return size;
}

int check_pace(void* context, curl_off_t /*to_receive*/, curl_off_t received, curl_off_t /*to_send*/, curl_off_t sent) {
    const auto& transfer = *static_cast<Transfer*>(context);
    const auto allowed = static_cast<double>(transfer.call.patience.count()) +
                         static_cast<double>(received + sent) / kSlowestBytesPerSecond;
    return transfer.call.cancel.stop_requested() || transfer.stopwatch.seconds() > allowed ? 1 : 0;
}

/// A thread's handle keeps its connections open between calls. Each local address has its own, because libcurl would
/// lend a connection from one address to a call that names none.
CURL* thread_handle(const std::string& from) {
    static const bool ready = curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK;
    thread_local std::map<std::string, Owned<CURL, curl_easy_cleanup>> handles;
    auto& handle = handles[from];
    if (!handle) handle.reset(curl_easy_init());
    ensure(ready && handle != nullptr, "libcurl did not start");
    curl_easy_reset(handle.get());
    return handle.get();
}

long number_of(CURL* curl, CURLINFO which) {
    long number = 0;
    curl_easy_getinfo(curl, which, &number);
    return number;
}

/// A service may close an idle connection just as a call takes it up. libcurl starts again by itself if it finds that
/// out by reading, but not if it does so in the middle of sending a body.
CURLcode perform(CURL* curl) {
    const auto result = curl_easy_perform(curl);
    const bool was_stale = result == CURLE_SEND_ERROR && number_of(curl, CURLINFO_NUM_CONNECTS) == 0 &&
                           number_of(curl, CURLINFO_HEADER_SIZE) == 0;
    if (!was_stale) return result;
    curl_easy_setopt(curl, CURLOPT_FRESH_CONNECT, 1L);
    return curl_easy_perform(curl);
}

std::string explain(CURLcode result) {
    if (result == CURLE_ABORTED_BY_CALLBACK) return "it did not answer in time";
    if (result == CURLE_COULDNT_CONNECT) return "nothing is listening there";
    return curl_easy_strerror(result);
}

/// For messages alone. libcurl decides whether it is used, and does not say.
std::optional<std::string> proxy_in_environment(const Url& target) {
    const auto own = target.scheme + "_proxy";
    for (const auto& name : {own, upper(own), std::string{"all_proxy"}, std::string{"ALL_PROXY"}}) {
        const char* value = std::getenv(name.c_str());
        if (!target.is_loopback() && value != nullptr && *value != '\0')
            return "the proxy at " + Url::parse(value, true).place();
    }
    return std::nullopt;
}

[[noreturn]] void fail_at_proxy(const std::string& proxy, const Endpoint& endpoint, long status) {
    const std::string_view advice = status == 407 ? "; put its user and password in the proxy's URL"
                                    : status == 403
                                        ? "; many allow port 443 alone, and no_proxy names hosts to reach directly"
                                        : "";
    const Error cause{Errc::unreachable, fmt::format("{} {} {} (HTTP status {}){}", proxy,
                                                     status < 500 ? "refuses to connect to" : "got no answer from",
                                                     endpoint.describe(), status, advice)};
    fail_by_status(cause, static_cast<int>(status), {});
}

[[noreturn]] void fail_in_transfer(CURL* curl, CURLcode result, const Endpoint& endpoint,
                                   const std::optional<std::string>& proxy) {
    if (result == CURLE_WRITE_ERROR) fail(Reason::reply_too_large, endpoint.describe());
    const auto tunnel = number_of(curl, CURLINFO_HTTP_CONNECTCODE);
    if (proxy && tunnel >= 300) fail_at_proxy(*proxy, endpoint, tunnel);
    const auto target = endpoint.describe() + (proxy ? ", through " + *proxy + " unless no_proxy exempts it" : "");
    const Error cause{Errc::unreachable, fmt::format("cannot reach {}: {}", target, explain(result))};
    if (result == CURLE_ABORTED_BY_CALLBACK || result == CURLE_OPERATION_TIMEDOUT) throw Timeout{cause, kShortTrouble};
    for (const auto cut_off :
         {CURLE_SEND_ERROR, CURLE_RECV_ERROR, CURLE_GOT_NOTHING, CURLE_PARTIAL_FILE, CURLE_HTTP2, CURLE_HTTP2_STREAM}) {
        if (result == cut_off) throw PassingError{cause, kShortTrouble};
    }
    throw Error{cause};
}

}  // namespace

std::string Endpoint::describe() const {
    return fmt::format("{} at {}", name, Url::parse(url).place());
}

Reply fetch(const Endpoint& endpoint, const Call& call) {
    CURL* curl = thread_handle(call.from);
    std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)> headers{curl_slist_append(nullptr, "Expect:"),
                                                                        curl_slist_free_all};
    for (const auto& line : call.headers) curl_slist_append(headers.get(), line.c_str());
    auto url = endpoint.url;
    if (!call.path.empty() && url.ends_with('/')) url.pop_back();
    Transfer transfer{call};
    const auto target = Url::parse(url);
    if (target.host.empty()) fail(Errc::unreachable, "{} has no usable URL", endpoint.name);
    const auto proxy = proxy_in_environment(target);

    curl_easy_setopt(curl, CURLOPT_URL, (url + call.path).c_str());
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(curl, CURLOPT_NOPROXY, target.is_loopback() ? "*" : nullptr);
    curl_easy_setopt(curl, CURLOPT_PROXYAUTH, CURLAUTH_ANY);
    // Firewalls in front of hosted nodes refuse a client with no name.
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "bioeth");
    curl_easy_setopt(curl, CURLOPT_ACCEPT_ENCODING, call.takes_compression ? "" : nullptr);
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, 10L);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers.get());
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, call.method.c_str());
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, collect);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, &transfer);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, check_pace);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, &transfer);
    if (call.method != "GET") {
        curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(call.body.size()));
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, call.body.empty() ? "" : text_of(call.body).data());
    }
    if (!call.from.empty()) curl_easy_setopt(curl, CURLOPT_INTERFACE, ("host!" + call.from).c_str());
    // The system's folder of certificates stays trusted beside this file.
    if (!endpoint.authority.empty()) curl_easy_setopt(curl, CURLOPT_CAINFO, endpoint.authority.c_str());
    if (const char* folder = std::getenv("SSL_CERT_DIR"); folder != nullptr && *folder != '\0')
        curl_easy_setopt(curl, CURLOPT_CAPATH, folder);

    if (const auto result = perform(curl); result != CURLE_OK) fail_in_transfer(curl, result, endpoint, proxy);
    curl_off_t retry_after = 0;
    curl_easy_getinfo(curl, CURLINFO_RETRY_AFTER, &retry_after);
    Reply reply{static_cast<int>(number_of(curl, CURLINFO_RESPONSE_CODE)), std::move(transfer.body),
                std::chrono::seconds{std::clamp<curl_off_t>(retry_after, 0, 86'400)}};
    // With no tunnel, a proxy's own refusal arrives like a reply.
    if (reply.status == 407) fail_at_proxy(proxy.value_or("a proxy"), endpoint, reply.status);
    return reply;
}

}  // namespace bioeth::http
