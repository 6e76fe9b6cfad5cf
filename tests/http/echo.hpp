#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <thread>

#include "http/client.hpp"
#include "http/server.hpp"
#include "raw_client.hpp"
#include "support/support.hpp"

// Small applications to serve, and ways to ask them.

namespace bioeth::http {

using test::RawClient;

inline const std::string kOtherPeer = "127.0.0.2";
inline const std::string kGet = "GET / HTTP/1.1\r\n\r\n";
inline const std::string kChunked = "POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\nConnection: close\r\n\r\n";

inline Application echo() {
    return {.handle =
                [](const Request& request) {
                    if (request.path == "/refuse") fail(Errc::refused, "not for you");
                    return Response{.body = request.method + request.path + request.query + request.body};
                },
            .render_error =
                [](int status, const Error& error) {
                    const auto& reason = error.reason_name();
                    return Response{status, "text/plain", (reason.empty() ? "" : reason + ": ") + error.what()};
                },
            .body_limit = [](const Request&) { return 100; }};
}

/// An echo that takes large bodies.
inline Application mirror() {
    auto application = echo();
    application.body_limit = [](const Request&) { return 1 << 30; };
    return application;
}

/// No piece of it can be lost, doubled or moved unseen.
inline std::string counting_text(std::size_t size) {
    std::string text;
    for (int number = 0; text.size() < size; ++number) text += std::to_string(number) + ' ';
    return text;
}

inline std::string reply_to(const Server& server, std::string_view request, const std::string& from = "127.0.0.1") {
    const RawClient client{server.port(), from};
    EXPECT_TRUE(client.send(request));
    client.finish_sending();
    return client.read_to_end();
}

inline auto is_reply(int status, const std::string& body) {
    return testing::AllOf(testing::StartsWith(fmt::format("HTTP/1.1 {} ", status)),
                          testing::EndsWith("\r\n\r\n" + body));
}

/// A connection that the server has surely taken.
inline RawClient served_client(const Server& server, const std::string& from = "127.0.0.1") {
    RawClient client{server.port(), from};
    client.send("GET / HTTP/1.1\r\n\r\n");
    EXPECT_THAT(client.read_until("GET/"), is_reply(200, "GET/"));
    return client;
}

inline std::string post_head(std::size_t length, const std::string& more = "") {
    return fmt::format("POST / HTTP/1.1\r\nContent-Length: {}\r\n{}\r\n", length, more);
}

inline std::string post(const std::string& body) {
    return post_head(body.size()) + body;
}

/// A client that the server has invited to send `length` bytes, and that has sent none of them.
inline RawClient invited_client(const Server& server, std::size_t length, const std::string& from = "127.0.0.1") {
    RawClient client{server.port(), from};
    client.send(post_head(length, "Expect: 100-continue\r\nConnection: close\r\n"));
    EXPECT_EQ(client.read_until("\r\n\r\n"), "HTTP/1.1 100 Continue\r\n\r\n");
    return client;
}

/// For what the server does in its own time, such as noticing that a client has left.
inline bool eventually(const std::function<bool()>& holds) {
    for (int attempt = 0; attempt < 2000; ++attempt) {
        if (holds()) return true;
        std::this_thread::sleep_for(std::chrono::milliseconds{10});
    }
    return false;
}

}  // namespace bioeth::http
