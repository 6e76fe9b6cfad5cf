#include <gmock/gmock.h>
#include <atomic>

#include "service/broadcast.hpp"
#include "support/support.hpp"

namespace bioeth::client {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

constexpr int kMessages = 100;

void push_all(service::Broadcast& broadcast) {
    for (int i = 0; i < kMessages; ++i) broadcast.push({"/", Bytes(1)});
    broadcast.flush();
}

TEST(Broadcast, LeavesBehindAServiceThatFailsAndOneThatHangs) {
    std::array<std::atomic<int>, 4> received{};
    const auto send = [&](std::size_t service, const service::Broadcast::Message&, const std::stop_token& stop) {
        if (service == 2) fail(Errc::unreachable, "it is down");
        while (service == 3 && !stop.stop_requested()) std::this_thread::sleep_for(1ms);
        ++received[service];
    };
    service::Broadcast broadcast{{"service", 4, 2, 100ms}, send};
    push_all(broadcast);
    EXPECT_EQ(received[0], kMessages);
    EXPECT_EQ(received[1], kMessages);
    const auto outcomes = broadcast.outcomes();
    EXPECT_FALSE(outcomes[0].failure);
    EXPECT_STREQ(outcomes[2].failure.value().what(), "it is down");
    EXPECT_STREQ(outcomes[3].failure.value().what(), "service 4 was slower than the others");
}

TEST(Broadcast, WaitsForASlowServiceThatItNeedsWithFewMessagesInMemory) {
    std::atomic<int> pushed = 0;
    std::atomic<int> received = 0;
    const auto send = [&](std::size_t service, const service::Broadcast::Message&, const std::stop_token&) {
        if (service == 0) return;
        std::this_thread::sleep_for(3ms);
        EXPECT_LE(pushed - ++received, 16);
    };
    service::Broadcast broadcast{{"service", 2, 2, 1ms}, send};
    for (; pushed < kMessages; ++pushed) broadcast.push({"/", Bytes(1)});
    broadcast.flush();
    EXPECT_EQ(received, kMessages);
}

TEST(Broadcast, FailsWithTheRefusalThatMakesAQuorumImpossible) {
    const auto send = [](std::size_t service, const service::Broadcast::Message&, const std::stop_token&) {
        if (service > 0) fail(Errc::refused, "not from you");
    };
    service::Broadcast broadcast{{"service", 3, 2, 10s}, send};
    const auto error = test::error_of([&] { push_all(broadcast); });
    EXPECT_EQ(error.code(), Errc::refused);
    EXPECT_THAT(error.what(), HasSubstr("not from you"));
}

}  // namespace
}  // namespace bioeth::client
