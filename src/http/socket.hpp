#pragma once

#include <boost/asio/awaitable.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <chrono>
#include <memory>
#include <optional>
#include <string>

namespace boost::asio::ssl {
class context;
}

namespace bioeth::http {

namespace asio = boost::asio;
using asio::awaitable;
using asio::ip::tcp;

/// `address` is HOST:PORT. Errc::bad_input names what is wrong with it.
[[nodiscard]] tcp::acceptor listen_on(asio::io_context& io, const std::string& address);

using TlsContext = std::shared_ptr<asio::ssl::context>;
[[nodiscard]] TlsContext load_tls(const std::string& certificate, const std::string& private_key);

/// An IPv4 address, or the /64 of an IPv6 address: one subscriber commonly has all of those to choose from.
[[nodiscard]] std::string peer_of(const asio::ip::address& address);

/// What a connection is doing, in the order of how much is lost by cutting it.
enum class Activity { idle, transferring, working };

/// An accepted connection, plain or TLS, on which nothing waits past a deadline. Only its socket's thread may use it.
class Connection {
public:
    using Clock = std::chrono::steady_clock;

    /// Stops the deadline's clock while the client waits for the server.
    class Pause {
    public:
        explicit Pause(Connection& connection);
        Pause(const Pause&) = delete;
        Pause& operator=(const Pause&) = delete;
        ~Pause();

    private:
        Connection& connection_;
        Activity before_;
        Clock::time_point since_ = Clock::now();
    };

    Connection(tcp::socket socket, const TlsContext& tls);
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;
    ~Connection();

    /// Sets a deadline that nothing extends.
    void idle_for(std::chrono::milliseconds time);
    /// Sets the deadline of a transfer. Every byte that moves extends it a little, so only a trickle runs out of time.
    /// It is never more than `time` away, so a fast start buys no long silence.
    void allow(std::chrono::milliseconds time);
    /// These give false or 0 when the peer has gone or time is up.
    [[nodiscard]] awaitable<bool> handshake();
    [[nodiscard]] awaitable<std::size_t> read_some(asio::mutable_buffer space);
    [[nodiscard]] awaitable<bool> write(std::string_view data);
    /// Reads off what a refused client is still sending. Closing at once would reset the connection and lose the reply.
    [[nodiscard]] awaitable<void> drain();

    /// From now on, reading takes what has arrived and waits for nothing more. Writing goes on, but earns no time.
    void wind_down();
    [[nodiscard]] bool is_winding_down() const { return winding_down_; }

    /// Closes the socket, and so fails whatever waits on it.
    void cut();
    [[nodiscard]] bool is_open() const;

    [[nodiscard]] Activity activity() const { return activity_; }
    [[nodiscard]] const std::string& peer() const { return peer_; }
    /// As local_user_of().
    [[nodiscard]] std::optional<uid_t> local_user() const;

private:
    /// Keeps Beast and OpenSSL out of this header.
    struct Streams;

    void earn_time(std::size_t bytes);

    std::unique_ptr<Streams> streams_;
    std::string peer_;
    Clock::time_point deadline_;
    std::chrono::milliseconds allowance_{};
    Activity activity_ = Activity::idle;
    bool winding_down_ = false;
};

}  // namespace bioeth::http
