#include <future>
#include <semaphore>

#include "echo.hpp"

namespace bioeth::http {
namespace {

using namespace std::chrono_literals;

/// No connection ends unless the test or a limit ends it, however slowly the test runs.
ServerOptions with_room(std::size_t in_all, std::size_t per_peer) {
    return {.listen = "127.0.0.1:0", .most_connections = in_all, .connections_per_peer = per_peer, .idle_timeout = 1h};
}

bool is_served(const RawClient& client) {
    return client.send(kGet) && client.read_until("GET/").ends_with("GET/");
}

TEST(HttpCrowd, IsTurnedAwayAndThenShutOut) {
    std::promise<void> release;
    auto application = echo();
    // Holds the second connection open, however slowly this test runs.
    application.render_error = [released = release.get_future().share()](int status, const Error& error) {
        released.wait();
        return Response{status, "text/plain", error.what()};
    };
    Server server{{.listen = "127.0.0.1:0", .most_connections = 1}};
    server.start(application);
    const auto first = served_client(server);
    const RawClient second{server.port()};
    EXPECT_NO_THROW(EXPECT_EQ(RawClient{server.port()}.read_to_end(), ""));
    release.set_value();
    EXPECT_THAT(second.read_to_end(), is_reply(503, "the server is busy"));
}

TEST(HttpCrowd, LeavesRoomWhenItGoes) {
    Server server{{.listen = "127.0.0.1:0", .most_connections = 2}};
    server.start(echo());
    for (int client = 0; client < 10; ++client) {
        EXPECT_THAT(reply_to(server, "GET / HTTP/1.1\r\n\r\n"), is_reply(200, "GET/"));
    }
}

TEST(HttpCrowd, LetsOnePeerHave64Connections) {
    Server server{{.listen = "127.0.0.1:0", .idle_timeout = 1h}};
    server.start(echo());
    std::vector<RawClient> clients;
    while (clients.size() < 64) clients.push_back(served_client(server));
    EXPECT_THAT(reply_to(server, kGet),
                is_reply(429, "RateLimited: too many connections from this address: the limit is 64"));
    EXPECT_THAT(reply_to(server, kGet, kOtherPeer), is_reply(200, "GET/"));
    clients.pop_back();
    EXPECT_TRUE(eventually([&] { return reply_to(server, kGet).ends_with("GET/"); }));
}

TEST(HttpCrowd, SpendsOnlySoManyRefusalsOnOnePeer) {
    std::promise<void> release;
    auto application = echo();
    application.render_error = [released = release.get_future().share()](int status, const Error& error) {
        released.wait();
        return echo().render_error(status, error);
    };
    Server server{with_room(3, 1)};
    server.start(application);
    const auto refusal = is_reply(429, "RateLimited: too many connections from this address: the limit is 1");
    const auto served = served_client(server);
    const RawClient refused{server.port()};
    EXPECT_NO_THROW(EXPECT_EQ(RawClient{server.port()}.read_to_end(), ""));
    const auto other_served = served_client(server, kOtherPeer);
    const RawClient other_refused{server.port(), kOtherPeer};
    // Those that are being refused take no room from those that are served.
    const auto third = served_client(server, "127.0.0.3");
    release.set_value();
    EXPECT_THAT(refused.read_to_end(), refusal);
    EXPECT_THAT(other_refused.read_to_end(), refusal);
}

TEST(HttpCrowd, MakesRoomWithAnIdleConnectionOfThePeerThatHoldsMost) {
    Server server{with_room(5, 3)};
    server.start(echo());
    const std::array lesser{served_client(server, "127.0.0.3"), served_client(server, "127.0.0.3")};
    const std::array sending{invited_client(server, 1), invited_client(server, 1)};
    const auto idle = served_client(server);

    const auto newcomer = served_client(server, kOtherPeer);
    EXPECT_EQ(idle.read_to_end(), "");
    for (const auto& client : lesser) EXPECT_TRUE(is_served(client));
    // Nobody now holds clearly more than the newcomer.
    EXPECT_THAT(reply_to(server, kGet, kOtherPeer), is_reply(503, "the server is busy"));
    for (const auto& client : sending) {
        client.send("x");
        EXPECT_THAT(client.read_to_end(), is_reply(200, "POST/x"));
    }
}

TEST(HttpCrowd, CutsAStalledBodyWhenNoConnectionIsIdle) {
    Server server{with_room(2, 2)};
    server.start(echo());
    const auto older = invited_client(server, 1);
    const auto younger = invited_client(server, 1);
    EXPECT_THAT(reply_to(server, kGet, kOtherPeer), is_reply(200, "GET/"));
    EXPECT_EQ(older.read_to_end(), "");
    younger.send("x");
    EXPECT_THAT(younger.read_to_end(), is_reply(200, "POST/x"));
}

TEST(HttpCrowd, LeavesOnlySoManyHandlersWithoutAConnection) {
    std::counting_semaphore<> entered{0};
    std::promise<void> release;
    auto application = echo();
    application.handle = [&, released = release.get_future().share()](const Request& request) {
        if (request.path == "/slow") {
            entered.release();
            released.wait();
        }
        return echo().handle(request);
    };
    Server server{with_room(2, 64)};
    server.start(application);
    std::vector<RawClient> slow;
    const auto ask_slowly = [&] {
        // Waits for the place of the last visitor.
        EXPECT_TRUE(eventually([&] {
            slow.emplace_back(server.port()).send("GET / HTTP/1.1\r\n\r\nGET /slow HTTP/1.1\r\n\r\n");
            if (slow.back().read_until("GET/").ends_with("GET/")) return true;
            slow.pop_back();
            return false;
        }));
        EXPECT_TRUE(entered.try_acquire_for(20s));
    };
    ask_slowly();
    for (std::size_t evicted = 0; evicted < 2; ++evicted) {
        ask_slowly();
        EXPECT_THAT(reply_to(server, kGet, kOtherPeer), is_reply(200, "GET/"));
        EXPECT_EQ(slow[evicted].read_to_end(), "");
    }
    ask_slowly();
    EXPECT_THAT(reply_to(server, kGet, kOtherPeer), is_reply(503, "the server is busy"));
    release.set_value();
}

TEST(HttpCrowd, MayAllComeFromOneAddressWithoutPeerLimits) {
    auto options = without_peer_limits({.listen = "127.0.0.1:0", .most_connections = 70, .bytes_per_peer = 1});
    Server server{options};
    server.start(echo());
    std::vector<RawClient> clients;
    while (clients.size() < 70) clients.push_back(invited_client(server, 100));
    EXPECT_THAT(reply_to(server, kGet), is_reply(503, "the server is busy"));
}

TEST(HttpIdleness, EndsAConnectionWithNoWholeHeader) {
    Server server{{.listen = "127.0.0.1:0", .idle_timeout = 1s}};
    server.start(echo());
    const auto sending = invited_client(server, 1);
    const RawClient silent{server.port()};
    const auto served = served_client(server);
    const RawClient halting{server.port()};
    halting.send("GET / HTTP/1.1\r\nX: y\r\n");
    for (const auto* client : {&silent, &served, &halting}) EXPECT_EQ(client->read_to_end(), "");
    sending.send("x");
    EXPECT_THAT(sending.read_to_end(), is_reply(200, "POST/x"));
}

TEST(HttpIdleness, EndsATlsHandshakeThatNeverBegins) {
    const test::Scratch scratch;
    test::make_certificate(scratch.at("cert"), scratch.at("key"));
    Server server{{.listen = "127.0.0.1:0",
                   .certificate = scratch.at("cert"),
                   .private_key = scratch.at("key"),
                   .idle_timeout = 50ms}};
    server.start(echo());
    EXPECT_EQ(RawClient{server.port()}.read_to_end(), "");
}

}  // namespace
}  // namespace bioeth::http
