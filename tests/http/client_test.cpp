#include <atomic>

#include "echo.hpp"

namespace bioeth::http {
namespace {

using namespace std::chrono_literals;

TEST(HttpClient, ConnectsFromTheAddressThatEachCallNames) {
    auto application = echo();
    application.handle = [](const Request& request) { return Response{.body = request.peer}; };
    Server server{{.listen = "127.0.0.1:0"}};
    server.start(application);
    const Endpoint endpoint{"the echo", server.url()};
    EXPECT_EQ(fetch(endpoint, {.path = "/", .from = kOtherPeer}).body, kOtherPeer);
    EXPECT_EQ(fetch(endpoint, {.path = "/"}).body, "127.0.0.1");
    EXPECT_EQ(fetch(endpoint, {.path = "/", .from = "127.0.0.3"}).body, "127.0.0.3");
}

TEST(HttpClient, HearsWhyItWasRefusedWhileStillSending) {
    const test::Scratch scratch;
    test::make_certificate(scratch.at("cert"), scratch.at("key"));
    const Bytes large(64 << 20);
    auto application = echo();
    application.body_limit = [](const Request& request) {
        if (request.path == "/refuse") fail(Errc::refused, "not for you");
        return request.path == "/small" ? 100 : 1 << 30;
    };
    application.spools = [](const Request&) { return true; };
    for (auto options :
         {ServerOptions{"127.0.0.1:0"}, ServerOptions{"127.0.0.1:0", scratch.at("cert"), scratch.at("key")}}) {
        options.most_spooled_bytes = 1'000'000;
        options.connections_per_peer = 8;
        options.idle_timeout = 1h;
        Server server{options};
        server.start(application);
        const auto send = [&](const std::string& path, const std::string& from = "") {
            const auto reply = fetch({"the echo", server.url(), scratch.at("cert")},
                                     {.method = "PUT", .path = path, .body = large, .from = from});
            return fmt::format("{} {}", reply.status, reply.body);
        };
        EXPECT_EQ(send("/refuse"), "403 not for you");
        EXPECT_EQ(send("/small"), "413 the request's body is larger than 100 bytes");
        EXPECT_EQ(send("/"), "429 RateLimited: too many bytes of files are arriving at once: the limit is 1000000");
        std::vector<RawClient> idle;
        while (idle.size() < 8) idle.emplace_back(server.port(), kOtherPeer);
        EXPECT_EQ(send("/", kOtherPeer), "429 RateLimited: too many connections from this address: the limit is 8");
    }
}

TEST(HttpClient, IsServedOnceThoughItsConnectionWasClosedForIdleness) {
    std::atomic<int> handled = 0;
    auto application = mirror();
    application.handle = [&](const Request&) { return Response{.body = std::to_string(++handled)}; };
    Server server{{.listen = "127.0.0.1:0", .idle_timeout = 500ms}};
    server.start(application);
    const Bytes body(4 << 20);
    for (int call = 1; call <= 3; ++call) {
        EXPECT_EQ(fetch({"the counter", server.url()}, {"POST", "/", body}).body, std::to_string(call));
        // This one began later, so the call's connection has timed out before it.
        EXPECT_EQ(RawClient{server.port()}.read_to_end(), "");
    }
}

TEST(HttpClient, StartsAgainWhenItsConnectionClosesJustAsItIsTakenUp) {
    // No server can be made to time out at just that moment, so this one answers once and hangs up on the next request.
    constexpr int kCalls = 40;
    const Descriptor listener{socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)};
    const timeval patience{.tv_sec = 5};
    setsockopt(listener.get(), SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    sockaddr_in address{AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    ASSERT_EQ(bind(listener.get(), reinterpret_cast<sockaddr*>(&address), size), 0);
    ASSERT_EQ(listen(listener.get(), 4), 0);
    ASSERT_EQ(getsockname(listener.get(), reinterpret_cast<sockaddr*>(&address), &size), 0);
    const std::jthread server{[&] {
        for (int call = 0; call < kCalls; ++call) {
            const Descriptor client{accept4(listener.get(), nullptr, nullptr, SOCK_CLOEXEC)};
            std::array<char, 1 << 16> piece{};
            for (bool whole = false; !whole;) {
                const auto got = recv(client.get(), piece.data(), piece.size(), 0);
                if (got <= 0) return;
                whole = piece[static_cast<std::size_t>(got) - 1] == '!';
            }
            const auto reply = fmt::format("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n{:02}", call);
            send(client.get(), reply.data(), reply.size(), MSG_NOSIGNAL);
            if (call + 1 < kCalls) recv(client.get(), piece.data(), 1, 0);
        }
    }};
    const Endpoint endpoint{"the mock", fmt::format("http://127.0.0.1:{}", ntohs(address.sin_port))};
    for (int call = 0; call < kCalls; ++call) {
        const auto body = std::string(call % 2 == 0 ? 4 << 20 : 10, 'x') + '!';
        EXPECT_EQ(fetch(endpoint, {"POST", "/", bytes_of(body)}).body, fmt::format("{:02}", call));
    }
}

}  // namespace
}  // namespace bioeth::http
