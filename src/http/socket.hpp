#pragma once

#include <chrono>
#include <memory>
#include <string>

#include "core/files.hpp"

struct ssl_st;
struct ssl_ctx_st;

namespace bioeth::http {

struct Listener {
    /// HOST:PORT. Errc::bad_input names what is wrong with it.
    explicit Listener(const std::string& address);

    Descriptor socket;
    std::string host;
    std::uint16_t port = 0;
    bool loopback = false;
};

using TlsContext = std::shared_ptr<ssl_ctx_st>;
[[nodiscard]] TlsContext load_tls(const std::string& certificate, const std::string& private_key);

/// An accepted connection, plain or TLS, on which nothing waits past a deadline.
class Connection {
public:
    /// `stop` is a descriptor that turns readable when waiting for more input should end.
    Connection(Descriptor socket, const TlsContext& tls, int stop);
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;
    ~Connection();

    /// Sets the deadline. Every byte that moves extends it a little, so only a trickle runs out of time.
    void allow(std::chrono::seconds time);
    /// Both return 0 when the peer has gone or time is up.
    [[nodiscard]] std::size_t read(void* data, std::size_t size);
    [[nodiscard]] std::size_t write(const void* data, std::size_t size);
    /// Reads off what a refused client is still sending. Closing at once would reset the connection and lose the reply.
    void drain();

    [[nodiscard]] std::string peer() const;

private:
    [[nodiscard]] bool wait_for(short events) const;
    [[nodiscard]] std::size_t transfer(void* data, std::size_t size, short direction);

    Descriptor socket_;
    ssl_st* tls_ = nullptr;
    int stop_;
    std::chrono::steady_clock::time_point deadline_;
};

}  // namespace bioeth::http
