#include "http/socket.hpp"

#include <fcntl.h>
#include <netinet/tcp.h>

#include <boost/asio/redirect_error.hpp>
#include <boost/asio/ssl/context.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/use_awaitable.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <optional>
#include <utility>

#include "core/error.hpp"
#include "core/number.hpp"
#include "http/local_user.hpp"

namespace bioeth::http {
namespace {

using boost::system::error_code;

/// Lets a client as slow as 20 kB/s finish.
constexpr std::chrono::microseconds kTimePerByte{50};
/// A refused client is heard out while it keeps sending, but not for ever.
constexpr std::chrono::seconds kPatienceInDrain{2};
constexpr std::chrono::seconds kLongestDrain{30};
/// Left alone, the system would take megabytes for a client that reads nothing, and hide a slow one's progress.
constexpr int kMostUnsentBytes = 1 << 18;
/// Other connections get their turn between the pieces of a large reply.
constexpr std::size_t kLargestWrite = 1 << 20;

/// Asio has no option for this.
void close_on_exec(int descriptor) {
    ensure(fcntl(descriptor, F_SETFD, FD_CLOEXEC) == 0, "a socket takes FD_CLOEXEC");
}

auto noting(error_code& problem) {
    return asio::redirect_error(asio::use_awaitable, problem);
}

}  // namespace

tcp::acceptor listen_on(asio::io_context& io, const std::string& address) {
    const auto colon = address.rfind(':');
    const auto port = parse_digits<std::uint16_t>(address.substr(colon + 1));
    if (colon == std::string::npos || colon == 0 || !port) {
        fail(Errc::bad_input, "'{}' is not HOST:PORT, such as 127.0.0.1:8080", printable(address));
    }
    auto host = address.substr(0, colon);
    if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
    // Asio would take an empty host for loopback.
    if (host.empty()) fail(Errc::bad_input, "cannot listen on {}: it names no host", printable(address));

    try {
        const auto found = tcp::resolver{io}.resolve(host, std::to_string(*port), tcp::resolver::numeric_service);
        tcp::acceptor acceptor{io, found.begin()->endpoint()};
        close_on_exec(acceptor.native_handle());
        return acceptor;
    } catch (const boost::system::system_error& error) {
        fail(Errc::bad_input, "cannot listen on {}: {}", printable(address), error.code().message());
    }
}

TlsContext load_tls(const std::string& certificate, const std::string& private_key) {
    auto context = std::make_shared<asio::ssl::context>(asio::ssl::context::tls_server);
    ensure(SSL_CTX_set_min_proto_version(context->native_handle(), TLS1_2_VERSION) == 1, "OpenSSL did not start");
    error_code problem;
    context->use_certificate_chain_file(certificate, problem);
    if (problem) fail(Errc::bad_input, "cannot read a PEM certificate from {}", certificate);
    context->use_private_key_file(private_key, asio::ssl::context::pem, problem);
    if (problem || SSL_CTX_check_private_key(context->native_handle()) != 1) {
        fail(Errc::bad_input, "{} does not hold the PEM private key of {}", private_key, certificate);
    }
    return context;
}

std::string peer_of(const asio::ip::address& address) {
    if (address.is_v4()) return address.to_string();
    if (address.to_v6().is_v4_mapped()) return make_address_v4(asio::ip::v4_mapped, address.to_v6()).to_string();
    auto bytes = address.to_v6().to_bytes();
    std::fill(bytes.begin() + 8, bytes.end(), 0);
    return asio::ip::address_v6{bytes}.to_string() + "/64";
}

Connection::Pause::Pause(Connection& connection)
    : connection_{connection}, before_{std::exchange(connection.activity_, Activity::working)} {}

Connection::Pause::~Pause() {
    connection_.activity_ = before_;
    connection_.deadline_ += Clock::now() - since_;
}

struct Connection::Streams {
    explicit Streams(tcp::socket socket) : plain{std::move(socket)} {}

    /// Closes its socket when an operation outlasts its expiry.
    boost::beast::tcp_stream plain;
    /// The server may move on to a renewed one.
    TlsContext context;
    std::optional<asio::ssl::stream<boost::beast::tcp_stream&>> tls;
};

Connection::Connection(tcp::socket socket, const TlsContext& tls) {
    close_on_exec(socket.native_handle());
    // These fail when the peer has already gone, which the first read will show.
    error_code ignored;
    socket.set_option(tcp::no_delay{true}, ignored);
    setsockopt(socket.native_handle(), IPPROTO_TCP, TCP_NOTSENT_LOWAT, &kMostUnsentBytes, sizeof kMostUnsentBytes);
    peer_ = peer_of(socket.remote_endpoint(ignored).address());
    streams_ = std::make_unique<Streams>(std::move(socket));
    streams_->context = tls;
    if (tls) streams_->tls.emplace(streams_->plain, *tls);
}

Connection::~Connection() = default;

std::optional<uid_t> Connection::local_user() const {
    const auto& socket = streams_->plain.socket();
    error_code gone;
    const auto server = socket.local_endpoint(gone);
    const auto client = socket.remote_endpoint(gone);
    return gone ? std::nullopt : local_user_of(client, server);
}

void Connection::idle_for(std::chrono::milliseconds time) {
    activity_ = Activity::idle;
    deadline_ = Clock::now() + time;
}

void Connection::allow(std::chrono::milliseconds time) {
    activity_ = Activity::transferring;
    allowance_ = time;
    deadline_ = Clock::now() + time;
}

void Connection::earn_time(std::size_t bytes) {
    if (activity_ == Activity::idle || winding_down_) return;
    deadline_ = std::min<Clock::time_point>(deadline_ + bytes * kTimePerByte, Clock::now() + allowance_);
}

awaitable<bool> Connection::handshake() {
    auto& [plain, context, tls] = *streams_;
    error_code problem;
    plain.expires_at(deadline_);
    if (tls) co_await tls->async_handshake(asio::ssl::stream_base::server, noting(problem));
    co_return !problem;
}

awaitable<std::size_t> Connection::read_some(asio::mutable_buffer space) {
    auto& [plain, context, tls] = *streams_;
    error_code problem;
    plain.expires_at(deadline_);
    auto reading = tls ? tls->async_read_some(space, noting(problem)) : plain.async_read_some(space, noting(problem));
    const auto size = co_await std::move(reading);
    earn_time(size);
    co_return problem ? 0 : size;
}

awaitable<bool> Connection::write(std::string_view data) {
    auto& [plain, context, tls] = *streams_;
    error_code problem;
    while (!data.empty() && !problem) {
        const asio::const_buffer piece{data.data(), std::min(data.size(), kLargestWrite)};
        plain.expires_at(deadline_);
        auto writing =
            tls ? tls->async_write_some(piece, noting(problem)) : plain.async_write_some(piece, noting(problem));
        const auto size = co_await std::move(writing);
        earn_time(size);
        data.remove_prefix(size);
    }
    co_return !problem;
}

awaitable<void> Connection::drain() {
    auto& plain = streams_->plain;
    error_code problem;
    plain.socket().shutdown(tcp::socket::shutdown_send, problem);
    allow(kPatienceInDrain);
    const auto end = Clock::now() + kLongestDrain;
    std::string ignored(1 << 16, '\0');
    const asio::mutable_buffer space{ignored.data(), ignored.size()};
    while (!problem && Clock::now() < std::min(deadline_, end)) {
        plain.expires_at(std::min(deadline_, end));
        const auto size = co_await plain.async_read_some(space, noting(problem));
        earn_time(size);
    }
}

void Connection::cut() {
    streams_->plain.close();
}

bool Connection::is_open() const {
    return streams_->plain.socket().is_open();
}

void Connection::wind_down() {
    winding_down_ = true;
    error_code ignored;
    streams_->plain.socket().shutdown(tcp::socket::shutdown_receive, ignored);
}

}  // namespace bioeth::http
