#include "ceremony/http_post.hpp"

#include "ceremony/message.hpp"
#include "http/client.hpp"

namespace bioeth::ceremony {
namespace {

constexpr std::string_view kAskingRoute = "/v1/ceremony/";
/// Well below what proxies allow a reply.
constexpr std::chrono::seconds kLongestHold{10};
constexpr unsigned kMostHeld = 4;
constexpr int kNotYet = 202;
constexpr int kOtherPlan = 409;
/// Room for a proxy's page of error.
constexpr std::size_t kLeastReplyLimit = 1 << 20;

/// However many ask for it, the letter is in memory once.
http::Stream stream_of(const Outbox::Letter& letter) {
    static constexpr std::size_t kPiece = 1 << 20;
    return {letter->size(), [letter, rest = ByteView{*letter}]() mutable {
                const auto piece = rest.first(std::min(rest.size(), kPiece));
                rest = rest.subspan(piece.size());
                return to_bytes(piece);
            }};
}

Bytes unsigned_fields(const Asking& asking) {
    auto bytes = to_bytes(asking.plan);
    append(bytes, big_endian(asking.asker, 1));
    append(bytes, big_endian(asking.sender, 1));
    append(bytes, big_endian(asking.step, 4));
    return bytes;
}

}  // namespace

Asking Asking::from_path(std::string_view path) {
    if (!path.starts_with(kAskingRoute)) throw http::StatusError{404, "a ceremony is under way here"};
    const auto bytes = from_hex(path.substr(kAskingRoute.size()));
    FieldReader reader{bytes};
    const auto number = [&reader](std::size_t size) {
        return static_cast<std::uint32_t>(from_big_endian(reader.take(size)));
    };
    const Asking asking{reader.take<Digest>(), number(1), number(1), number(4), reader.take<chain::Signature>()};
    if (!reader.rest().empty() || std::max(asking.asker, asking.sender) >= kFounders)
        fail(Errc::bad_input, "the request is malformed");
    return asking;
}

std::string Asking::path() const {
    return std::string{kAskingRoute} + to_hex(unsigned_fields(*this)) + to_hex(signature);
}

Digest Asking::signed_digest() const {
    return Sha256{}.add_framed(bytes_of("bioeth-ceremony-asking-v1")).add(unsigned_fields(*this)).finish();
}

HttpPost::HttpPost(const Plan& plan, const chain::SigningKey& key, std::string authority, http::Server& server)
    : plan_{plan},
      plan_digest_{plan.digest()},
      key_{key},
      self_{plan.place_of(key.address())},
      authority_{std::move(authority)},
      server_{server} {
    server.start({.handle = [this](const http::Request& request) { return serve(request); },
                  .render_error =
                      [](int status, const Error& error) {
                          return http::Response{status, "text/plain", error.what()};
                      },
                  .body_limit = [](const http::Request&) { return std::size_t{0}; }});
}

HttpPost::~HttpPost() {
    closing_.request_stop();
    server_.stop();
}

http::Response HttpPost::serve(const http::Request& request) {
    const auto asking = Asking::from_path(request.path);
    if (asking.plan != plan_digest_ || asking.sender != self_)
        throw http::StatusError{kOtherPlan, "this founder has another plan"};
    if (chain::recover_signer(asking.signed_digest(), asking.signature) != plan_.founders.at(asking.asker).account)
        throw http::StatusError{403, "the request is not a founder's"};
    // Behind a proxy, one founder could otherwise take up the connections of all.
    auto& held = held_.at(asking.asker);
    const bool has_room = ++held <= kMostHeld;
    const auto letter =
        has_room ? outbox_.take(asking.asker, asking.step, kLongestHold, closing_.get_token()) : nullptr;
    --held;
    if (!has_room) throw http::StatusError{429, "too many requests are open"};
    http::Response response{letter ? 200 : kNotYet, "application/octet-stream", "", {{"Cache-Control", "no-store"}}};
    if (letter) response.stream = stream_of(letter);
    return response;
}

Outbox::Letter HttpPost::fetch(unsigned sender, std::uint32_t step, std::size_t limit, const std::stop_token& stop) {
    Asking asking{plan_digest_, self_, sender, step};
    asking.signature = key_.sign(asking.signed_digest());
    const http::Endpoint endpoint{"its server", plan_.founders.at(sender).url, authority_};
    const auto reply =
        http::fetch(endpoint, {.path = asking.path(),
                               .patience = step == Outbox::kFarewell ? kLongestHold / 2 : 3 * kLongestHold,
                               .reply_limit = std::max(limit, kLeastReplyLimit),
                               .cancel = stop});
    if (reply.status == kNotYet) return nullptr;
    if (reply.status == kOtherPlan) fail(Errc::refused, "runs another plan, or another founder answers at its URL");
    if (reply.status != 200) fail(Errc::unreachable, "{} answers with status {}", endpoint.describe(), reply.status);
    return std::make_shared<const Bytes>(to_bytes(bytes_of(reply.body)));
}

}  // namespace bioeth::ceremony
