#include "echo.hpp"
#include "http/backoff.hpp"
#include "http/url.hpp"
#include "support/environment.hpp"

namespace bioeth::http {
namespace {

using testing::HasSubstr;

TEST(Proxies, AreNamedWhenTheyAreDeadAndNeverTakenForLoopback) {
    const auto port = Server{{.listen = "127.0.0.1:0"}}.port();
    const test::ProxyVariables variables{{{"all_proxy", fmt::format("http://me:password@127.0.0.1:{}", port)}}};
    EXPECT_EQ(test::error_of([] {
                  (void)fetch({"coprocessor 1", "https://coprocessor.invalid"}, {});
              }).what(),
              fmt::format("cannot reach coprocessor 1 at coprocessor.invalid:443, through the proxy at 127.0.0.1:{} "
                          "unless no_proxy exempts it: nothing is listening there",
                          port));
    Server server{{.listen = "127.0.0.1:0"}};
    server.start(echo());
    EXPECT_EQ(fetch({"the echo", server.url()}, {.path = "/"}).body, "GET/");
}

TEST(Urls, AreOfLoopbackByAddressOrByName) {
    for (const auto* url :
         {"http://127.0.0.1", "http://127.9.8.7:1", "https://[::1]", "http://LocalHost", "http://a.localhost"})
        EXPECT_TRUE(Url::parse(url).is_loopback()) << url;
    for (const auto* url : {"http://128.0.0.1", "http://127.0.0.1.example", "http://mylocalhost", "https://[::2]"})
        EXPECT_FALSE(Url::parse(url).is_loopback()) << url;
}

TEST(Backoff, RepeatsWhatMayPassAndGivesUpOnlyOnce) {
    int tries = 0;
    const auto failing_with = [&](int status, int times) {
        tries = 0;
        return [&tries, status, times] {
            if (++tries <= times) fail_by_status({Errc::unreachable, "no"}, status, {});
        };
    };
    for (const int status : {429, 502, 503, 504}) {
        retried(failing_with(status, 2));
        EXPECT_EQ(tries, 3);
    }
    EXPECT_THROW(retried(failing_with(500, 2)), Error);
    EXPECT_EQ(tries, 1);

    tries = 0;
    const auto hopeless = [&] {
        ++tries;
        throw PassingError{{Errc::unreachable, "come back tomorrow"}, kLongTrouble, std::chrono::hours{24}};
    };
    EXPECT_THAT(test::error_of([&] { retried([&] { retried(hopeless); }); }).what(), HasSubstr("tomorrow"));
    EXPECT_EQ(tries, 1);
}

}  // namespace
}  // namespace bioeth::http
