#include "echo.hpp"
#include "http/backoff.hpp"
#include "http/url.hpp"
#include "support/environment.hpp"

namespace bioeth::http {
namespace {

using testing::HasSubstr;

TEST(Proxies, AreChosenAsTheEnvironmentSays) {
    const test::ProxyVariables variables{
        {{"https_proxy", "http://proxy.example:3128"}, {"no_proxy", ".clinic.example, 10.0.0.0/8"}}};
    for (const auto* url : {"https://node.clinic.example", "https://10.1.2.3:8545", "https://localhost",
                            "https://[::1]", "http://example.org"})
        EXPECT_EQ(proxy_for(Url::parse(url)), std::nullopt) << url;
    for (const auto* url : {"https://example.org", "https://myclinic.example", "https://11.1.2.3"})
        EXPECT_EQ(proxy_for(Url::parse(url)), "http://proxy.example:3128") << url;
}

TEST(Proxies, AreBlamedWhenTheyAreDead) {
    const auto port = Server{{.listen = "127.0.0.1:0"}}.port();
    const test::ProxyVariables variables{{{"https_proxy", fmt::format("http://me:password@127.0.0.1:{}", port)}}};
    EXPECT_EQ(
        test::error_of([] {
            (void)fetch({"coprocessor 1", "https://coprocessor.invalid"}, {});
        }).what(),
        fmt::format("cannot reach the proxy at 127.0.0.1:{}, which the environment names: nothing is listening there",
                    port));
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
