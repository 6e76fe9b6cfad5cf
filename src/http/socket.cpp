#include "http/socket.hpp"

#include <netdb.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <sys/socket.h>

#include "core/number.hpp"

namespace bioeth::http {
namespace {

using Clock = std::chrono::steady_clock;
/// Lets a client as slow as 20 kB/s finish.
constexpr std::chrono::microseconds kTimePerByte{50};

/// The numeric host and port of either end of a socket.
std::pair<std::string, std::string> name_of(int socket, decltype(&getsockname) which_end) {
    sockaddr_storage address{};
    socklen_t size = sizeof address;
    std::array<char, NI_MAXHOST> host{};
    std::array<char, NI_MAXSERV> port{};
    if (which_end(socket, reinterpret_cast<sockaddr*>(&address), &size) == 0) {
        getnameinfo(reinterpret_cast<sockaddr*>(&address), size, host.data(), host.size(), port.data(), port.size(),
                    NI_NUMERICHOST | NI_NUMERICSERV);
    }
    return {host.data(), port.data()};
}

}  // namespace

Listener::Listener(const std::string& address) {
    const auto colon = address.rfind(':');
    const auto wanted_port = parse_digits<std::uint16_t>(address.substr(colon + 1));
    if (colon == std::string::npos || colon == 0 || !wanted_port) {
        fail(Errc::bad_input, "'{}' is not HOST:PORT, such as 127.0.0.1:8080", printable(address));
    }
    host = address.substr(0, colon);
    if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);

    const addrinfo hints{.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    addrinfo* found = nullptr;
    if (const int problem = getaddrinfo(host.c_str(), std::to_string(*wanted_port).c_str(), &hints, &found)) {
        fail(Errc::bad_input, "cannot listen on {}: {}", printable(address), gai_strerror(problem));
    }
    const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner{found, freeaddrinfo};
    socket = Descriptor{::socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0)};
    const int on = 1;
    setsockopt(socket.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    if (bind(socket.get(), found->ai_addr, found->ai_addrlen) != 0 || listen(socket.get(), SOMAXCONN) != 0) {
        fail(Errc::bad_input, "cannot listen on {}: {}", printable(address), std::generic_category().message(errno));
    }
    const auto [bound_host, bound_port] = name_of(socket.get(), getsockname);
    port = parse_digits<std::uint16_t>(bound_port).value();
    host = found->ai_family == AF_INET6 ? "[" + bound_host + "]" : bound_host;
    loopback = bound_host.starts_with("127.") || bound_host == "::1";
}

TlsContext load_tls(const std::string& certificate, const std::string& private_key) {
    TlsContext context{SSL_CTX_new(TLS_server_method()), SSL_CTX_free};
    ensure(context && SSL_CTX_set_min_proto_version(context.get(), TLS1_2_VERSION) == 1, "OpenSSL did not start");
    if (SSL_CTX_use_certificate_chain_file(context.get(), certificate.c_str()) != 1) {
        fail(Errc::bad_input, "cannot read a PEM certificate from {}", certificate);
    }
    if (SSL_CTX_use_PrivateKey_file(context.get(), private_key.c_str(), SSL_FILETYPE_PEM) != 1 ||
        SSL_CTX_check_private_key(context.get()) != 1) {
        fail(Errc::bad_input, "{} does not hold the PEM private key of {}", private_key, certificate);
    }
    return context;
}

Connection::Connection(Descriptor socket, const TlsContext& tls, int stop) : socket_{std::move(socket)}, stop_{stop} {
    const int on = 1;
    setsockopt(socket_.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    if (!tls) return;
    tls_ = SSL_new(tls.get());
    ensure(tls_ != nullptr && SSL_set_fd(tls_, socket_.get()) == 1, "OpenSSL takes a connection");
    SSL_set_accept_state(tls_);
}

Connection::~Connection() {
    SSL_free(tls_);
}

void Connection::allow(std::chrono::seconds time) {
    deadline_ = Clock::now() + time;
}

bool Connection::wait_for(short events) const {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline_ - Clock::now()).count();
    // A reply that is under way is finished even while the server stops.
    std::array<pollfd, 2> watched{{{socket_.get(), events, 0}, {events == POLLIN ? stop_ : -1, POLLIN, 0}}};
    return left > 0 && poll(watched.data(), watched.size(), static_cast<int>(left)) > 0 && watched[0].revents != 0;
}

std::size_t Connection::transfer(void* data, std::size_t size, short direction) {
    const int most = static_cast<int>(std::min<std::size_t>(size, 1 << 20));
    while (true) {
        long moved = 0;
        short needs = direction;
        if (tls_ != nullptr) {
            ERR_clear_error();
            const int result = direction == POLLIN ? SSL_read(tls_, data, most) : SSL_write(tls_, data, most);
            const int state = SSL_get_error(tls_, result);
            if (result <= 0 && state != SSL_ERROR_WANT_READ && state != SSL_ERROR_WANT_WRITE) return 0;
            needs = state == SSL_ERROR_WANT_WRITE ? POLLOUT : POLLIN;
            moved = result;
        } else {
            moved = direction == POLLIN ? recv(socket_.get(), data, size, 0)
                                        : send(socket_.get(), data, size, MSG_NOSIGNAL);
            if (moved == 0 || (moved < 0 && errno != EAGAIN && errno != EINTR)) return 0;
        }
        if (moved > 0) {
            deadline_ += moved * kTimePerByte;
            return static_cast<std::size_t>(moved);
        }
        if (!wait_for(needs)) return 0;
    }
}

std::size_t Connection::read(void* data, std::size_t size) {
    return transfer(data, size, POLLIN);
}

std::size_t Connection::write(const void* data, std::size_t size) {
    return transfer(const_cast<void*>(data), size, POLLOUT);
}

void Connection::drain() {
    shutdown(socket_.get(), SHUT_WR);
    allow(std::chrono::seconds{2});
    std::array<char, 1 << 16> ignored{};
    while (wait_for(POLLIN) && recv(socket_.get(), ignored.data(), ignored.size(), 0) > 0) {
    }
}

std::string Connection::peer() const {
    return name_of(socket_.get(), getpeername).first;
}

}  // namespace bioeth::http
