#include "echo.hpp"

namespace bioeth::http {
namespace {

using testing::HasSubstr;

const std::string kInChunks = "Transfer-Encoding: chunked";

std::string chunked(const std::string& body) {
    return fmt::format("{}{:x}\r\n{}\r\n0\r\n\r\n", kChunked, body.size(), body);
}

class HttpMemory : public testing::Test {
protected:
    HttpMemory() {
        auto application = mirror();
        application.handle = [](const Request& request) {
            if (request.query.empty()) return Response{.body = std::to_string(request.body.size())};
            return Response{.body = std::string(std::stoul(request.query), 'x')};
        };
        server.start(application);
    }

    static std::string get(std::size_t size) { return fmt::format("GET /?{} HTTP/1.1\r\n\r\n", size); }
    static std::string text(std::size_t size) { return std::string(size, 'x'); }
    static auto is_refusal() {
        return is_reply(429, "RateLimited: too many bytes in flight for this address: the limit is 10000");
    }

    Server server{{.listen = "127.0.0.1:0", .bytes_per_peer = 10'000}};
};

TEST_F(HttpMemory, IsSharedByThePeersBodies) {
    const auto first = invited_client(server, 6000);
    for (const auto& request_of : {post, chunked}) {
        EXPECT_THAT(reply_to(server, request_of(text(4001))), is_refusal());
        EXPECT_THAT(reply_to(server, request_of(text(4000))), is_reply(200, "4000"));
        EXPECT_THAT(reply_to(server, request_of(text(4001)), kOtherPeer), is_reply(200, "4001"));
    }
    first.send(text(6000));
    EXPECT_THAT(first.read_to_end(), is_reply(200, "6000"));
    EXPECT_THAT(reply_to(server, post(text(4001))), is_reply(200, "4001"));
}

TEST_F(HttpMemory, AlwaysHasRoomForOneRequestAlone) {
    EXPECT_THAT(reply_to(server, post(text(500'000))), is_reply(200, "500000"));
    EXPECT_THAT(reply_to(server, chunked(text(500'000))), is_reply(200, "500000"));
    EXPECT_TRUE(reply_to(server, get(500'000)).ends_with(text(500'000)));
}

TEST_F(HttpMemory, CountsAReplyUntilItsReaderHasLeft) {
    {
        const RawClient stalled{server.port()};
        stalled.send(get(32 << 20));
        EXPECT_THAT(stalled.read_until("\r\n").substr(0, 15), "HTTP/1.1 200 OK");
        EXPECT_THAT(reply_to(server, post("x")), is_refusal());
        EXPECT_THAT(reply_to(server, get(4097)), is_refusal());
        EXPECT_THAT(reply_to(server, get(4096)), is_reply(200, text(4096)));
        EXPECT_THAT(reply_to(server, get(4097), kOtherPeer), is_reply(200, text(4097)));
    }
    EXPECT_TRUE(eventually([&] { return reply_to(server, post("x")).starts_with("HTTP/1.1 200 "); }));
}

class HttpSpool : public testing::Test {
protected:
    static constexpr std::size_t kMostSpooled = 4 << 20;

    HttpSpool() {
        auto application = mirror();
        application.spools = [](const Request& request) { return request.method == "POST"; };
        application.handle = [](const Request& request) {
            if (!request.spooled) return Response{.body = "in memory: " + request.body};
            EXPECT_EQ(request.body, "");
            const auto content = read_file(request.spooled->path());
            EXPECT_EQ(request.spooled->size(), content.size());
            return Response{.body = std::string{text_of(content)}};
        };
        fs::create_directory(folder);
        server.start(application);
    }

    /// The sizes of the files that this process has open in the folder.
    [[nodiscard]] std::vector<std::uintmax_t> spooled() const {
        std::vector<std::uintmax_t> sizes;
        for (const auto& entry : fs::directory_iterator{"/proc/self/fd"}) {
            std::error_code closed;
            if (fs::read_symlink(entry, closed).parent_path() == folder) sizes.push_back(fs::file_size(entry, closed));
        }
        return sizes;
    }

    test::Scratch scratch;
    fs::path folder = fs::canonical(scratch.path()) / "spool";
    Server server{{.listen = "127.0.0.1:0", .most_spooled_bytes = kMostSpooled, .spool_folder = folder}};
    Endpoint endpoint{"the spool", server.url()};
};

TEST_F(HttpSpool, HandsOverTheWholeBodyAndKeepsNothing) {
    for (const auto size : {0, 1, 1 << 18, 3'000'000}) {
        const auto body = counting_text(size).substr(0, size);
        EXPECT_TRUE(fetch(endpoint, {"POST", "/", bytes_of(body)}).body == body) << size;
        EXPECT_TRUE(fetch(endpoint, {"POST", "/", bytes_of(body), {kInChunks}}).body == body) << size;
    }
    EXPECT_EQ(fetch(endpoint, {"PUT", "/", bytes_of("x")}).body, "in memory: x");
    EXPECT_THAT(spooled(), testing::IsEmpty());
    EXPECT_TRUE(fs::is_empty(folder));
}

TEST_F(HttpSpool, LeavesTheNextRequestOutOfTheFile) {
    EXPECT_THAT(reply_to(server, post("abc") + kGet),
                testing::AllOf(HasSubstr("\r\n\r\nabcHTTP/1.1 200 "), is_reply(200, "in memory: ")));
}

TEST_F(HttpSpool, WritesAsTheBodyArrivesAndDropsOneThatIsCutShort) {
    for (const auto& head : {post_head(3 << 20), kChunked + "300000\r\n"}) {
        const RawClient client{server.port()};
        client.send(head + std::string(2 << 20, 'x'));
        EXPECT_TRUE(eventually([&] { return testing::Value(spooled(), testing::ElementsAre(testing::Gt(1 << 20))); }));
        client.finish_sending();
        EXPECT_EQ(client.read_to_end(), "");
        EXPECT_THAT(spooled(), testing::IsEmpty());
    }
}

TEST_F(HttpSpool, TakesTwoBodiesAtOnceFromOnePeer) {
    // Announcing more than all peers may write takes nothing from them.
    const auto first = invited_client(server, 1 << 30);
    const auto second = invited_client(server, 1);
    EXPECT_THAT(reply_to(server, post("x")),
                is_reply(429, "RateLimited: too many files at once from this address: the limit is 2"));
    EXPECT_THAT(reply_to(server, post("x"), kOtherPeer), is_reply(200, "x"));
    second.send("y");
    EXPECT_THAT(second.read_to_end(), is_reply(200, "y"));
    EXPECT_THAT(reply_to(server, post("x")), is_reply(200, "x"));
}

TEST_F(HttpSpool, BoundsWhatAllPeersHaveWritten) {
    const auto refusal =
        is_reply(429, "RateLimited: too many bytes of files are arriving at once: the limit is 4194304");
    const std::string half(kMostSpooled / 2, 'x');
    const auto first = invited_client(server, half.size() + 1);
    first.send(half);
    ASSERT_TRUE(eventually([&] { return spooled() == std::vector<std::uintmax_t>{half.size()}; }));
    EXPECT_THAT(reply_to(server, post(half + "x"), kOtherPeer), refusal);
    EXPECT_THAT(reply_to(server, chunked(half + "x"), kOtherPeer), refusal);
    EXPECT_TRUE(reply_to(server, post(half), kOtherPeer).ends_with(half));
    first.send("y");
    EXPECT_TRUE(first.read_to_end().ends_with(half + "y"));
    EXPECT_TRUE(reply_to(server, post(half + half), kOtherPeer).ends_with(half + half));
}

TEST_F(HttpSpool, TellsOnlyTheOperatorWhyTheDiskFailed) {
    fs::remove(folder);
    testing::internal::CaptureStderr();
    const auto reply = reply_to(server, post("x"));
    EXPECT_THAT(testing::internal::GetCapturedStderr(),
                HasSubstr("cannot create a temporary file in " + folder.string() + ": No such file or directory"));
    EXPECT_THAT(reply, is_reply(503, "the server has no room on disk for the request's body"));
    fs::create_directory(folder);
    EXPECT_THAT(reply_to(server, post("x")), is_reply(200, "x"));
}

}  // namespace
}  // namespace bioeth::http
