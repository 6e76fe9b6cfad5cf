#include "http/server.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <future>
#include <latch>
#include <thread>

#include "echo.hpp"
#include "http/local_user.hpp"
#include "support/support.hpp"

namespace bioeth::http {
namespace {

using namespace std::chrono_literals;
using test::error_of;
using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

class HttpServer : public testing::Test {
protected:
    HttpServer() { server.start(echo()); }

    Server server{{.listen = "127.0.0.1:0"}};
    Endpoint endpoint{"the echo", server.url()};
};

TEST_F(HttpServer, AnswersSeveralRequestsOnOneConnection) {
    EXPECT_EQ(fetch(endpoint, {.path = "/a?b"}).body, "GET/ab");
    EXPECT_EQ(fetch(endpoint, {.path = "/refuse"}).status, 403);
    EXPECT_EQ(fetch(endpoint, {"POST", "/", bytes_of("body")}).body, "POST/body");
}

TEST(LocalUser, IsTheOwnerOfTheClientsSocketUntilThatCloses) {
    using boost::asio::ip::tcp;
    boost::asio::io_context context;
    tcp::acceptor listener{context, {boost::asio::ip::address_v4::loopback(), 0}};
    tcp::socket client{context};
    client.connect(listener.local_endpoint());
    const auto served = listener.accept();
    const auto owner = [&] { return local_user_of(served.remote_endpoint(), served.local_endpoint()); };
    EXPECT_EQ(owner(), geteuid());
    // The kernel now reports root, as whom anybody could otherwise pass by sending a request and leaving.
    client.close();
    EXPECT_EQ(owner(), std::nullopt);
    EXPECT_EQ(local_user_of(listener.local_endpoint(), listener.local_endpoint()), std::nullopt);
}

TEST_F(HttpServer, RefusesLargeBodiesAndHeaders) {
    const Bytes large(5'000'000);
    EXPECT_EQ(fetch(endpoint, {"POST", "/", large}).status, 413);
    EXPECT_EQ(fetch(endpoint, {"POST", "/", large, {"Transfer-Encoding: chunked"}}).status, 413);
    EXPECT_EQ(fetch(endpoint, {.path = "/", .headers = {"X: " + std::string(20'000, 'x')}}).status, 431);
}

TEST_F(HttpServer, IsNamedWhenItHasStopped) {
    server.stop();
    const auto error = error_of([&] { (void)fetch(endpoint, {.path = "/"}); });
    EXPECT_EQ(error.code(), Errc::unreachable);
    EXPECT_THAT(error.what(), HasSubstr("cannot reach the echo at 127.0.0.1:"));
}

TEST_F(HttpServer, AnswersPipelinedRequestsInOrder) {
    const auto head = [](int length, const char* connection) {
        return fmt::format(
            "HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nContent-Length: {}\r\n"
            "Connection: {}\r\n\r\n",
            length, connection);
    };
    EXPECT_EQ(reply_to(server,
                       "POST /a HTTP/1.1\r\nContent-Length: 3\r\n\r\nxyz"
                       "HEAD /b HTTP/1.1\r\n\r\n"
                       "PUT /c HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n1;e=f\r\nx\r\n2\r\nyz\r\n0\r\nT: u\r\n\r\n"
                       "GET /d HTTP/1.0\r\n\r\n"
                       "GET /unheard HTTP/1.1\r\n\r\n"),
              head(9, "keep-alive") + "POST/axyz" + head(6, "keep-alive") + head(8, "keep-alive") + "PUT/cxyz" +
                  head(5, "close") + "GET/d");
}

TEST_F(HttpServer, TakesRequestsAByteAtATime) {
    const std::map<std::string, std::string> bodies{{kChunked + "0\r\n\r\n", ""},
                                                    {kChunked + "1\r\nx\r\n0\r\n\r\n", "x"},
                                                    {"POST / HTTP/1.0\r\nContent-Length: 2\r\n\r\nxy", "xy"}};
    for (const auto& [request, body] : bodies) {
        const RawClient client{server.port()};
        for (const char byte : request) {
            client.send({&byte, 1});
            std::this_thread::sleep_for(3ms);
        }
        EXPECT_THAT(client.read_to_end(), is_reply(200, "POST/" + body));
    }
}

TEST_F(HttpServer, DoesNotHandleARequestThatWasCutShort) {
    EXPECT_EQ(reply_to(server, "GET / HTTP/1.1\r\n"), "");
    EXPECT_EQ(reply_to(server, "POST / HTTP/1.1\r\nContent-Length: 3\r\n\r\nxy"), "");
    EXPECT_EQ(reply_to(server, kChunked + "2\r\nxy\r\n"), "");
}

TEST_F(HttpServer, NamesWhatIsWrongWithARequest) {
    EXPECT_THAT(reply_to(server, "GET / HTTP/2.0\r\n\r\n"), is_reply(400, "malformed HTTP: bad version"));
    EXPECT_THAT(reply_to(server, kChunked + "nonsense\r\n"), is_reply(400, "malformed HTTP: bad chunk"));
    EXPECT_THAT(reply_to(server, kChunked + "1;" + std::string(2'000'000, 'x')),
                is_reply(400, "malformed HTTP: a line is too long"));
    EXPECT_THAT(reply_to(server, kChunked + "0\r\nT: " + std::string(70'000, 'x') + "\r\n\r\n"),
                is_reply(431, "the request's headers are too large"));
}

TEST_F(HttpServer, TakesABodyUpToItsLimitExactly) {
    const std::string most(100, 'x');
    EXPECT_THAT(reply_to(server, "POST / HTTP/1.1\r\nContent-Length: 100\r\n\r\n" + most),
                is_reply(200, "POST/" + most));
    EXPECT_THAT(reply_to(server, "POST / HTTP/1.1\r\nContent-Length: 101\r\n\r\n"),
                is_reply(413, "the request's body is larger than 100 bytes"));
    EXPECT_THAT(reply_to(server, kChunked + "64\r\n" + most + "\r\n0\r\n\r\n"), is_reply(200, "POST/" + most));
    EXPECT_THAT(reply_to(server, kChunked + "64\r\n" + most + "\r\n1\r\nx\r\n0\r\n\r\n"),
                is_reply(413, "the request's body is too large"));
}

TEST_F(HttpServer, BoundsTheHeadersOfChunks) {
    std::string chunks;
    for (int chunk = 0; chunk < 20; ++chunk) chunks += "1;" + std::string(60'000, 'e') + "\r\nx\r\n";
    EXPECT_THAT(reply_to(server, kChunked + chunks + "0\r\n\r\n"),
                is_reply(400, "malformed HTTP: the chunks are mostly headers"));
}

TEST_F(HttpServer, BoundsHeadersThatComeALineAtATime) {
    const RawClient client{server.port()};
    // The parser takes a line when it sees the first byte of the next.
    client.send("GET / HTTP/1.0\r\nX");
    for (int line = 0; line < 10; ++line) {
        client.send(": " + std::string(8'000, 'x') + "\r\nX");
        std::this_thread::sleep_for(10ms);
    }
    client.send(": x\r\n\r\n");
    EXPECT_THAT(client.read_to_end(), is_reply(431, "the request's headers are too large"));
}

TEST_F(HttpServer, LetsARefusedClientFinishSending) {
    EXPECT_THAT(reply_to(server, "POST / HTTP/1.1\r\nContent-Length: 16000000\r\n\r\n" + std::string(16 << 20, 'x')),
                StartsWith("HTTP/1.1 413 "));
}

TEST_F(HttpServer, InvitesOnlyABodyThatItWillTake) {
    const RawClient client{server.port()};
    client.send("POST / HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\n");
    EXPECT_EQ(client.read_until("\r\n\r\n"), "HTTP/1.1 100 Continue\r\n\r\n");
    client.send("xy");
    EXPECT_THAT(client.read_until("POST/xy"), is_reply(200, "POST/xy"));
    EXPECT_THAT(reply_to(server, "POST / HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 101\r\n\r\n"),
                StartsWith("HTTP/1.1 413 "));
}

TEST_F(HttpServer, SpendsNoThreadOnAnIdleConnection) {
    const auto threads = [] { return std::distance(fs::directory_iterator{"/proc/self/task"}, {}); };
    std::vector<RawClient> clients;
    clients.push_back(served_client(server));
    const auto with_one = threads();
    while (clients.size() < 50) clients.push_back(served_client(server));
    EXPECT_LE(threads(), with_one);
}

TEST(HttpApplication, SeesTheHeadBeforeTheBodyAndMayRefuseIt) {
    auto application = echo();
    application.body_limit = [](const Request& request) -> std::size_t {
        throw StatusError{
            429, fmt::format("{} {} {} {}", request.peer, request.path, request.query, request.header("x-twice"))};
    };
    Server server{{.listen = "127.0.0.1:0"}};
    server.start(application);
    EXPECT_THAT(reply_to(server, "POST /%41?b?c HTTP/1.1\r\nX-Twice: 1\r\nx-twice: 2\r\nContent-Length: 9\r\n\r\n"),
                AllOf(is_reply(429, "127.0.0.1 /%41 b?c 1,2"), HasSubstr("Connection: close")));
}

TEST(HttpApplication, CannotSplitAHeader) {
    auto application = echo();
    application.handle = [](const Request& request) {
        const std::string split = "a\r\nInjected: b";
        if (request.path == "/value") return Response{.headers = {{"X", split}}};
        if (request.path == "/name") return Response{.headers = {{split, "c"}}};
        if (request.path == "/type") return Response{.content_type = split};
        return Response{.headers = {{"X", "whole"}}};
    };
    Server server{{.listen = "127.0.0.1:0"}};
    server.start(application);
    for (const std::string path : {"/value", "/name", "/type"}) {
        EXPECT_EQ(reply_to(server, "GET " + path + " HTTP/1.1\r\n\r\n"), "") << path;
    }
    EXPECT_THAT(reply_to(server, "GET / HTTP/1.1\r\n\r\n"), HasSubstr("\r\nX: whole\r\n"));
}

TEST(HttpApplication, FailsWith500OnAForeignException) {
    auto application = echo();
    application.handle = [](const Request&) -> Response { throw std::logic_error{"a bug"}; };
    Server server{{.listen = "127.0.0.1:0"}};
    server.start(application);
    EXPECT_THAT(reply_to(server, "GET / HTTP/1.1\r\n\r\n"), is_reply(500, "a bug"));
}

TEST(HttpApplication, MayBlockOnEveryConnectionAtOnce) {
    constexpr std::size_t kConnections = 64;
    std::latch all_asked{kConnections};
    std::latch all_handled{kConnections};
    auto application = echo();
    application.body_limit = [&](const Request&) {
        all_asked.arrive_and_wait();
        return 0;
    };
    application.handle = [&](const Request& request) {
        all_handled.arrive_and_wait();
        return Response{.body = request.query};
    };
    Server server{{.listen = "127.0.0.1:0", .most_connections = kConnections}};
    server.start(application);
    std::vector<RawClient> clients;
    for (std::size_t number = 0; number < kConnections; ++number) {
        clients.emplace_back(server.port()).send(fmt::format("GET /?{} HTTP/1.0\r\n\r\n", number));
    }
    for (std::size_t number = 0; number < kConnections; ++number) {
        EXPECT_THAT(clients[number].read_to_end(), is_reply(200, std::to_string(number)));
    }
}

TEST(HttpStop, EndsIdleConnectionsAndFinishesReplies) {
    const auto large = counting_text(16 << 20);
    std::promise<void> entered;
    std::promise<void> release;
    auto application = echo();
    application.handle = [&](const Request& request) {
        if (request.path == "/") return echo().handle(request);
        entered.set_value();
        release.get_future().wait();
        return Response{.body = large};
    };
    Server server{{.listen = "127.0.0.1:0"}};
    server.start(application);
    const auto idle = served_client(server);
    const RawClient busy{server.port()};
    busy.send("GET /slow HTTP/1.1\r\n\r\n");
    entered.get_future().wait();
    // Closing with this unread would reset the connection.
    busy.send("GET / HTTP/1.1\r\n\r\n");

    const std::jthread stopper{[&] { server.stop(); }};
    EXPECT_NO_THROW(EXPECT_EQ(idle.read_to_end(), ""));
    release.set_value();
    const auto reply = busy.read_to_end();
    EXPECT_THAT(reply.substr(0, 200), HasSubstr("Connection: close"));
    EXPECT_TRUE(reply.ends_with(large));
}

TEST(HttpBodies, ArriveWholeWithAndWithoutTls) {
    const test::Scratch scratch;
    test::make_certificate(scratch.at("cert"), scratch.at("key"));
    const auto body = counting_text(3'000'000);
    for (const auto& options :
         {ServerOptions{"127.0.0.1:0"}, ServerOptions{"127.0.0.1:0", scratch.at("cert"), scratch.at("key")}}) {
        Server server{options};
        server.start(mirror());
        const Endpoint endpoint{"the mirror", server.url(), scratch.at("cert")};
        EXPECT_TRUE(fetch(endpoint, {"POST", "/", bytes_of(body)}).body == "POST/" + body);
        EXPECT_TRUE(fetch(endpoint, {"POST", "/", bytes_of(body), {"Transfer-Encoding: chunked"}}).body ==
                    "POST/" + body);
    }
}

TEST(HttpBodies, MayBeLeftUnread) {
    Server server{{.listen = "127.0.0.1:0"}};
    server.start(mirror());
    {
        const RawClient leaver{server.port()};
        leaver.send("POST / HTTP/1.1\r\nContent-Length: 16777216\r\n\r\n" + std::string(16 << 20, 'x'));
        EXPECT_THAT(leaver.read_until("\r\n"), StartsWith("HTTP/1.1 200 "));
    }
    EXPECT_THAT(reply_to(server, "GET / HTTP/1.1\r\n\r\n"), is_reply(200, "GET/"));
}

TEST(HttpListener, NamesAPortThatIsTaken) {
    const Server first{{.listen = "127.0.0.1:0"}};
    const auto address = fmt::format("127.0.0.1:{}", first.port());
    EXPECT_EQ(error_of([&] { Server({.listen = address}); }).what(),
              "cannot listen on " + address + ": Address already in use");
}

TEST(HttpListener, SpeaksIpv6) {
    if (!fs::exists("/proc/net/if_inet6") ||
        text_of(read_file("/proc/net/if_inet6")).find(" lo\n") == std::string::npos) {
        GTEST_SKIP() << "this machine has no IPv6 loopback";
    }
    auto application = echo();
    application.handle = [](const Request& request) { return Response{.body = request.peer}; };
    Server server{{.listen = "[::1]:0"}};
    server.start(application);
    EXPECT_TRUE(server.is_loopback());
    EXPECT_EQ(server.url(), fmt::format("http://[::1]:{}", server.port()));
    EXPECT_EQ(fetch({"the echo", server.url()}, {.path = "/"}).body, "::/64");
}

TEST(HttpListener, NamesABadAddress) {
    for (const auto* address : {"8080", "127.0.0.1:99999", "127.0.0.1:http", ":80"}) {
        EXPECT_THAT(error_of([&] { Server({.listen = address}); }).what(), HasSubstr("is not HOST:PORT")) << address;
    }
}

TEST(HttpTls, IsTrustedOnlyUnderItsAuthority) {
    const test::Scratch scratch;
    test::make_certificate(scratch.at("cert"), scratch.at("key"));
    Server server{{"127.0.0.1:0", scratch.at("cert"), scratch.at("key")}};
    server.start(echo());
    EXPECT_EQ(fetch({"the echo", server.url(), scratch.at("cert")}, {.path = "/"}).body, "GET/");
    EXPECT_THAT(error_of([&] {
                    (void)fetch({"the echo", server.url()}, {.path = "/"});
                }).what(),
                HasSubstr("certificate"));
}

TEST(HttpTls, SpeaksNothingOlderThanVersion12) {
    const test::Scratch scratch;
    test::make_certificate(scratch.at("cert"), scratch.at("key"));
    Server server{{"127.0.0.1:0", scratch.at("cert"), scratch.at("key")}};
    server.start(echo());
    const auto shake_hands = [&](const std::string& version) {
        return test::run({"/usr/bin/env", "openssl", "s_client", version, "-cipher", "DEFAULT@SECLEVEL=0", "-connect",
                          fmt::format("127.0.0.1:{}", server.port())});
    };
    EXPECT_EQ(shake_hands("-tls1_2").status, 0);
    EXPECT_THAT(shake_hands("-tls1_1").err, HasSubstr("alert protocol version"));
    EXPECT_THAT(reply_to(server, "GET / HTTP/1.1\r\n\r\n"), testing::Not(HasSubstr("HTTP")));
}

TEST(HttpTls, NamesTheFileThatIsWrong) {
    const test::Scratch scratch;
    const auto certificate = scratch.at("cert");
    const auto key = scratch.at("key");
    const auto other_key = scratch.at("other-key");
    test::make_certificate(certificate, key);
    test::make_certificate(scratch.at("other-cert"), other_key);
    const auto complaint = [](const ServerOptions& options) -> std::string {
        return error_of([&] { const Server server{options}; }).what();
    };
    EXPECT_EQ(complaint({"127.0.0.1:0", certificate}), "TLS needs both a certificate and its private key");
    EXPECT_EQ(complaint({"127.0.0.1:0", key, key}), "cannot read a PEM certificate from " + key);
    EXPECT_EQ(complaint({"127.0.0.1:0", certificate, other_key}),
              other_key + " does not hold the PEM private key of " + certificate);
}

}  // namespace
}  // namespace bioeth::http
