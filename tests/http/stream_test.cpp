#include <atomic>

#include "echo.hpp"

namespace bioeth::http {
namespace {

using testing::HasSubstr;

constexpr std::size_t kPiece = 1 << 20;

/// Answers every request but those for "/" with a copy of `stream`.
Application streaming(const Stream& stream) {
    auto application = echo();
    application.handle = [stream](const Request& request) {
        return request.path == "/" ? echo().handle(request) : Response{.stream = stream};
    };
    return application;
}

Stream pieces_of(const std::string& text) {
    return {text.size(), [rest = bytes_of(text)]() mutable {
                const auto piece = rest.first(std::min(kPiece, rest.size()));
                rest = rest.subspan(piece.size());
                return to_bytes(piece);
            }};
}

TEST(HttpStream, ArrivesWholeWithAndWithoutTls) {
    const test::Scratch scratch;
    test::make_certificate(scratch.at("cert"), scratch.at("key"));
    const auto text = counting_text(5'000'000);
    for (const auto& options :
         {ServerOptions{"127.0.0.1:0"}, ServerOptions{"127.0.0.1:0", scratch.at("cert"), scratch.at("key")}}) {
        Server server{options};
        server.start(streaming(pieces_of(text)));
        const Endpoint endpoint{"the stream", server.url(), scratch.at("cert")};
        for (int time = 0; time < 2; ++time) EXPECT_TRUE(fetch(endpoint, {.path = "/file"}).body == text);
    }
}

TEST(HttpStream, IsNotAskedForHeadNorWhenEmpty) {
    std::atomic<int> calls = 0;
    const auto count = [&] { return Bytes(++calls); };
    for (const auto& [method, size] : {std::pair{"HEAD", 7U}, {"GET", 0U}}) {
        Server server{{.listen = "127.0.0.1:0"}};
        server.start(streaming({size, count}));
        EXPECT_THAT(reply_to(server, fmt::format("{} /file HTTP/1.1\r\n\r\n", method) + kGet),
                    HasSubstr(fmt::format("Length: {}\r\nConnection: keep-alive\r\n\r\nHTTP/1.1 200 ", size)));
    }
    EXPECT_EQ(calls, 0);
}

TEST(HttpStream, IsAskedOnlyForWhatTheClientTakesAndThenLetGo) {
    std::atomic<int> calls = 0;
    const auto source = std::make_shared<Bytes>(kPiece);
    Server server{{.listen = "127.0.0.1:0"}};
    server.start(streaming({1000 * kPiece, [&calls, source] {
                                ++calls;
                                return *source;
                            }}));
    const auto owners = source.use_count();
    {
        const RawClient stalled{server.port()};
        stalled.send("GET /file HTTP/1.1\r\n\r\n");
        ASSERT_TRUE(eventually([&] { return calls > 0; }));
        for (int time = 0; time < 50; ++time) EXPECT_THAT(reply_to(server, kGet, kOtherPeer), is_reply(200, "GET/"));
    }
    EXPECT_TRUE(eventually([&] { return source.use_count() == owners; }));
    // The system's buffers may take a few pieces.
    EXPECT_LT(calls, 16);
}

TEST(HttpStream, ThatFailsIsLoggedAndCut) {
    const std::map<std::string, std::function<Bytes()>> failures{
        {"the store has gone", []() -> Bytes { fail(Errc::unreachable, "the store has gone"); }},
        {"internal error: a stream is no shorter than it announced", [] { return Bytes{}; }},
        {"internal error: a stream is no longer than it announced", [] { return Bytes(3, 'x'); }}};
    for (const auto& [cause, failure] : failures) {
        Server server{{.listen = "127.0.0.1:0"}};
        server.start(streaming({5, [then = failure, first = true]() mutable {
                                    return std::exchange(first, false) ? to_bytes(bytes_of("abc")) : then();
                                }}));
        testing::internal::CaptureStderr();
        const RawClient client{server.port()};
        client.send("GET /file HTTP/1.1\r\n\r\n" + kGet);
        const auto reply = client.read_to_end();
        EXPECT_THAT(testing::internal::GetCapturedStderr(), HasSubstr("a reply was cut short: " + cause));
        EXPECT_THAT(reply, testing::AllOf(is_reply(200, "abc"), HasSubstr("Content-Length: 5\r\n")));
        const auto error = test::error_of([&] { (void)fetch({"the stream", server.url()}, {.path = "/file"}); });
        EXPECT_EQ(error.code(), Errc::unreachable);
        EXPECT_THAT(reply_to(server, kGet), is_reply(200, "GET/"));
    }
}

}  // namespace
}  // namespace bioeth::http
