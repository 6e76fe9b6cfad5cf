#include <future>

#include "devnet/local_chain.hpp"
#include "helpers.hpp"
#include "support/environment.hpp"
#include "support/proxy.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;
using testing::Not;

/// 127.0.0.1 as IPv6 spells it. Clients skip the proxy for the usual spelling alone.
const std::string kLoopbackAlias = "::ffff:127.0.0.1";

std::string through_proxy(std::string url) {
    return url.replace(url.find("127.0.0.1"), 9, "[" + kLoopbackAlias + "]");
}

/// Debian's tinyproxy, with a password.
class Tinyproxy {
public:
    explicit Tinyproxy(const std::string& settings)
        : process_{{"/usr/bin/tinyproxy", "-d", "-c",
                    folder_.write("settings", fmt::format("Port {}\nListen 127.0.0.1\nTimeout 120\nMaxClients "
                                                          "100\nLogLevel Connect\nBasicAuth nurse swordfish\n{}",
                                                          port_, settings))},
                   folder_.at("log")} {
        wait_until("tinyproxy is up", [&] {
            try {
                return http::fetch({"tinyproxy", fmt::format("http://127.0.0.1:{}", port_)}, {}).status > 0;
            } catch (const Error& error) {
                return std::string_view{error.what()}.find("status 407") != std::string_view::npos;
            }
        });
    }

    [[nodiscard]] std::string url() const { return fmt::format("http://nurse:swordfish@127.0.0.1:{}", port_); }
    [[nodiscard]] std::string log() const { return process_.out() + process_.err(); }

private:
    Scratch folder_;
    std::uint16_t port_ = devnet::free_port();
    Child process_;
};

class HospitalNetwork : public SharedConsortium<HospitalNetwork> {
public:
    static ConsortiumPlan plan() { return {.tls = true}; }
};

TEST_F(HospitalNetwork, CarriesTheWholeStoryThroughAProxy) {
    // The node has a certificate of the consortium's authority too.
    const auto node_url = client::Home{people().home()}.network().rpc;
    const Proxy node{node_url, [](const http::Request&, const Proxy::Forward& forward) { return forward(); },
                     consortium->tls_options()};
    const auto inside = consortium->people_with([&](protocol::Network& network) {
        network.rpc = through_proxy(node.url());
        network.coprocessors[0][0] = through_proxy(network.coprocessors[0][0]);
        for (auto& url : network.key_parties) url = through_proxy(url);
    });
    const Tinyproxy proxy{""};
    const ProxyVariables variables{{{"https_proxy", proxy.url()}}};
    auto deploy = consortium->deployment(scratch.at("network.toml"));
    std::ranges::replace(deploy, node_url, through_proxy(node.url()));
    inside.must(deploy);
    const auto name = inside.publish({}, 2);
    const auto answer = inside.json({"query", name, kVariant, "--as", "researcher"});
    EXPECT_EQ(answer["count"], plain_count(kVariant, 2));
    EXPECT_EQ(inside.json({"query", name, "--resume", answer["query_id"].dump(), "--as", "researcher"})["count"],
              answer["count"]);
    EXPECT_EQ(inside.json({"audit", name})["events"].back()["query_id"], answer["query_id"]);
    for (const auto& url : {node.url(), consortium->endpoint("coprocessor-1").url, consortium->endpoint("kms-1").url})
        EXPECT_THAT(proxy.log(), HasSubstr("CONNECT " + through_proxy(url).substr(8)));

    const Tinyproxy strict{"ConnectPort 443\n"};
    {
        const ProxyVariables refusing{{{"https_proxy", strict.url()}}};
        const auto refused = inside.attempt({"query", name, kVariant, "--as", "researcher"});
        expect_failure(refused, Errc::unreachable, "refuses to connect to the chain");
        EXPECT_THAT(refused.err, testing::AllOf(HasSubstr("port 443"), Not(HasSubstr("swordfish"))));
    }
    const ProxyVariables direct{{{"https_proxy", strict.url()}, {"no_proxy", kLoopbackAlias}}};
    EXPECT_EQ(inside.count(name, kVariant), answer["count"]);
}

TEST_F(HospitalNetwork, ServesARenewedCertificateAndLosesNoRequest) {
    const auto files = consortium->tls_options();
    const auto old_certificate = std::string{text_of(read_file(*files.certificate))};
    make_certificate(scratch.at("cert.pem"), scratch.at("key.pem"));
    const auto both = scratch.write("both.pem", old_certificate + scratch.read("cert.pem"));
    // A thread keeps its connection, so each new thread shakes hands anew.
    const auto answers = [&](const std::string& name, const std::string& authority) {
        return std::async(std::launch::async,
                          [&] {
                              try {
                                  return http::fetch({name, consortium->endpoint(name).url, authority},
                                                     {.path = "/healthz"})
                                             .status == 200;
                              } catch (const Error&) {
                                  return false;
                              }
                          })
            .get();
    };
    for (const std::string name : {"coprocessor-1", "kms-1"}) EXPECT_FALSE(answers(name, scratch.at("cert.pem")));
    const auto trusting =
        consortium->people_with([&](protocol::Network& network) { network.authority = scratch.read("both.pem"); });
    const auto name = trusting.publish();
    auto query = std::async(std::launch::async, [&] { return trusting.count(name, kVariant); });

    write_file(*files.certificate, bytes_of(scratch.read("cert.pem")));
    for (const bool has_key : {false, true}) {
        if (has_key) write_file(*files.private_key, bytes_of(scratch.read("key.pem")));
        for (const std::string service : {"coprocessor-1", "kms-1"}) {
            for (int request = 0; request < 40; ++request) {
                if (request == 10) kill(consortium->process(service).pid(), SIGHUP);
                EXPECT_TRUE(answers(service, both)) << service << " " << request;
            }
            EXPECT_EQ(answers(service, scratch.at("cert.pem")), has_key)
                << "a certificate without its key is not taken";
        }
    }
    EXPECT_EQ(query.get(), plain_count(kVariant, 1));
}

}  // namespace
}  // namespace bioeth::test
