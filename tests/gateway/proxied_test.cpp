// A gateway behind a proxy, and in a Beacon network.

#include "devnet/local_chain.hpp"
#include "plain_gateway.hpp"
#include "support/child.hpp"

namespace bioeth::test {
namespace {

class Proxied : public PlainGateway {
protected:
    Proxied() {
        cardio().open_access = true;
        restart({.limits = {.address_cap = 1}}, exposure);
    }

    const gateway::Exposure exposure{
        .public_url = "https://beacon.example.org", .is_public = true, .behind_proxy = true};
};

TEST_F(Proxied, ByNginxAdvertisesItsPublicUrl) {
    if (!fs::exists("/usr/sbin/nginx")) GTEST_SKIP() << "nginx is not installed";
    http::Server server{{.listen = "127.0.0.1:0"}};
    server.start(gateway->application());
    const Scratch scratch;
    const auto listen = fmt::format("127.0.0.1:{}", devnet::free_port());
    const auto config = scratch.write(
        "nginx.conf", fmt::format("daemon off; master_process off; pid pid; events {{}} http {{ access_log off; "
                                  "client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t; "
                                  "scgi_temp_path t; server {{ listen {}; location / {{ proxy_pass {}; }} }} }}",
                                  listen, server.url()));
    const Child nginx{{"/usr/sbin/nginx", "-p", scratch.path(), "-e", "stderr", "-c", config}, scratch.at("nginx")};
    wait_until("nginx listens", [&] { return fs::exists(scratch.at("pid")) || !nginx.err().empty(); });
    const auto map = fetch("http://" + listen, "/map").body.dump();
    EXPECT_THAT(map, testing::HasSubstr("https://beacon.example.org/g_variants"));
    EXPECT_THAT(map, testing::Not(testing::HasSubstr("127.0.0.1")));
}

TEST_F(Proxied, TakesItsHostWithThePortAndAClientWithOne) {
    EXPECT_EQ(get("/map", {{"host", "beacon.example.org:443"}}).status, 200);
    EXPECT_EQ(get("/map", {{"host", "beacon.example.org:444"}}).status, 403);
    const auto status_for = [&](const std::string& client, const std::string& filter) {
        return get("/g_variants?" + kAllele + "&filters=" + filter, {{"x-forwarded-for", client}}).status;
    };
    for (const std::string client : {"192.0.2.7", "192.0.2.8", "[2001:db8::1]"}) {
        EXPECT_EQ(status_for(client + ":1000", "NCIT:C16576"), 200) << client;
        EXPECT_EQ(status_for(client + ":2000", "NCIT:C20197"), 429) << client;
    }
}

TEST_F(Proxied, LetsAnotherSiteLinkToADatasetButNotToAQuestion) {
    const Headers link{
        {"sec-fetch-site", "cross-site"}, {"sec-fetch-mode", "navigate"}, {"referer", "https://portal.example.org/"}};
    EXPECT_EQ(get("/datasets/cardio", link).status, 200);
    EXPECT_EQ(get("/datasets/cardio/g_variants?" + kAllele, link).status, 403);
}

TEST_F(Proxied, HasAnIdOfItsOwnAndANumberForABooleanHit) {
    EXPECT_EQ(get("/info").at("/meta/beaconId"), "local.bioeth." + chain::Address{}.hex() + ".beacon.example.org");
    const auto hit = get("/g_variants?" + kAllele);
    EXPECT_EQ(hit.at("/responseSummary"),
              Json::parse(R"({"exists": true, "numTotalResults": 1, "countPrecision": "imprecise"})"));
}

}  // namespace
}  // namespace bioeth::test
