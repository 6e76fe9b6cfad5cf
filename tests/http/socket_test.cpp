#include "http/socket.hpp"

#include <fcntl.h>
#include <gtest/gtest.h>

#include <boost/asio/co_spawn.hpp>
#include <thread>

#include "http/workers.hpp"
#include "raw_client.hpp"

namespace bioeth::http {
namespace {

using namespace std::chrono_literals;

class HttpConnection : public testing::Test {
protected:
    template <typename Result>
    Result finish(awaitable<Result> work) {
        Result result{};
        co_spawn(io, std::move(work), [&](const std::exception_ptr& failure, Result value) {
            if (failure) std::rethrow_exception(failure);
            result = value;
        });
        io.restart();
        io.run_for(20s);
        ensure(io.stopped(), "the work ends");
        return result;
    }

    std::size_t read_some() { return finish(connection.read_some(asio::buffer(space))); }

    asio::io_context io;
    tcp::acceptor acceptor = listen_on(io, "127.0.0.1:0");
    test::RawClient client{acceptor.local_endpoint().port()};
    tcp::socket accepted = acceptor.accept();
    int descriptor = accepted.native_handle();
    Connection connection{std::move(accepted), {}};
    std::string space = std::string(1 << 16, '\0');
};

TEST_F(HttpConnection, SendsWithoutDelayAndIsNotInherited) {
    int no_delay = 0;
    socklen_t size = sizeof no_delay;
    getsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &no_delay, &size);
    EXPECT_EQ(no_delay, 1);
    EXPECT_EQ(fcntl(descriptor, F_GETFD), FD_CLOEXEC);
    EXPECT_EQ(fcntl(acceptor.native_handle(), F_GETFD), FD_CLOEXEC);
}

TEST_F(HttpConnection, GivesUpOnSilence) {
    connection.allow(10ms);
    EXPECT_EQ(read_some(), 0);
}

TEST_F(HttpConnection, GivesUpOnATrickle) {
    connection.allow(100ms);
    const std::jthread trickle{[&](const std::stop_token& stop) {
        while (!stop.stop_requested() && client.send("x")) std::this_thread::sleep_for(10ms);
    }};
    int reads = 0;
    while (reads < 100 && read_some() > 0) ++reads;
    EXPECT_LT(reads, 100);
}

TEST_F(HttpConnection, WaitsLongerForEachByteThatCame) {
    constexpr std::size_t kPieces = 60;
    constexpr std::size_t kSize = 50'000;
    const std::jthread sender{[&] {
        for (std::size_t piece = 0; piece < kPieces && client.send(std::string(kSize, 'x')); ++piece) {
            std::this_thread::sleep_for(50ms);
        }
    }};
    connection.allow(2s);
    for (std::size_t total = 0; total < kPieces * kSize;) {
        const auto size = read_some();
        ASSERT_GT(size, 0);
        total += size;
    }
}

TEST_F(HttpConnection, SavesUpNoTimeFromAFastStart) {
    // At the slowest pace that is allowed, this much would take far longer than finish() waits.
    const std::jthread sender{[&] { client.send(std::string(4'000'000, 'x')); }};
    connection.allow(500ms);
    while (read_some() > 0) continue;
    EXPECT_FALSE(connection.is_open());
}

TEST_F(HttpConnection, GivesUpOnAPeerThatDoesNotRead) {
    connection.allow(100ms);
    const std::string reply(8'000'000, 'x');
    EXPECT_FALSE(finish(connection.write(reply)));
}

TEST_F(HttpConnection, DoesNotCountTheServersOwnTime) {
    connection.allow(1s);
    {
        const Connection::Pause pause{connection};
        std::this_thread::sleep_for(1100ms);
    }
    const std::jthread sender{[&] {
        std::this_thread::sleep_for(20ms);
        client.send("x");
    }};
    EXPECT_EQ(read_some(), 1);
}

TEST(HttpPeer, IsAnIpv4AddressOrAnIpv6Network) {
    const auto peer = [](const char* address) { return peer_of(asio::ip::make_address(address)); };
    EXPECT_EQ(peer("192.0.2.7"), "192.0.2.7");
    EXPECT_EQ(peer("::ffff:192.0.2.7"), "192.0.2.7");
    EXPECT_EQ(peer("2001:db8:0:1::1"), "2001:db8:0:1::/64");
    EXPECT_EQ(peer("2001:db8:0:1:ffff:ffff:ffff:ffff"), "2001:db8:0:1::/64");
    EXPECT_EQ(peer("2001:db8:0:2::1"), "2001:db8:0:2::/64");
}

TEST(HttpWorkers, KeepAThreadUntilItIsDismissed) {
    asio::io_context io;
    Workers workers;
    const auto jobs_of_next_thread = [&] {
        int seen = 0;
        const std::function<void()> job = [&] {
            thread_local int jobs = 0;
            seen = ++jobs;
        };
        co_spawn(io, workers.run(job), [](const std::exception_ptr& failure) { EXPECT_FALSE(failure); });
        io.restart();
        io.run();
        return seen;
    };
    EXPECT_EQ(jobs_of_next_thread(), 1);
    workers.dismiss_idle_for(1h);
    EXPECT_EQ(jobs_of_next_thread(), 2);
    workers.dismiss_idle_for(0s);
    EXPECT_EQ(jobs_of_next_thread(), 1);
}

}  // namespace
}  // namespace bioeth::http
