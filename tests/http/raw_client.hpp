#pragma once

#include <arpa/inet.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include "core/files.hpp"

namespace bioeth::test {

/// Speaks to a port of 127.0.0.1 byte for byte, as no HTTP library would.
class RawClient {
public:
    /// `from` is an address of the loopback network.
    explicit RawClient(std::uint16_t port, const std::string& from = "127.0.0.1")
        : socket_{socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)} {
        // Less than the server's patience, so that a connection that it forgot fails the test.
        const timeval patience{.tv_sec = 20};
        setsockopt(socket_.get(), SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
        setsockopt(socket_.get(), SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
        const int on = 1;
        setsockopt(socket_.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
        sockaddr_in local{AF_INET};
        ensure(inet_pton(AF_INET, from.c_str(), &local.sin_addr) == 1 &&
                   bind(socket_.get(), reinterpret_cast<const sockaddr*>(&local), sizeof local) == 0,
               "the local address is ours");
        const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
        ensure(connect(socket_.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0,
               "the server listens");
    }

    /// False when the server has reset the connection.
    bool send(std::string_view data) const {
        return ::send(socket_.get(), data.data(), data.size(), MSG_NOSIGNAL) == std::ssize(data);
    }

    void finish_sending() const { shutdown(socket_.get(), SHUT_WR); }

    /// Reads until what has come holds `mark`, or else until the server closes. Throws on a reset or a long silence.
    std::string read_until(std::string_view mark) const {
        std::string text;
        std::array<char, 1 << 16> piece{};
        while (mark.empty() || text.find(mark) == std::string::npos) {
            const auto size = recv(socket_.get(), piece.data(), piece.size(), 0);
            ensure(size >= 0, "the server answers or closes in good order");
            if (size == 0) break;
            text.append(piece.data(), static_cast<std::size_t>(size));
        }
        return text;
    }

    std::string read_to_end() const { return read_until({}); }

private:
    Descriptor socket_;
};

}  // namespace bioeth::test
