#include <atomic>
#include <nlohmann/json.hpp>

#include "expectations.hpp"
#include "support/proxy.hpp"

namespace bioeth::test {
namespace {

TEST(Sender, TakesEffectOnceWhenARequestAndThenAReplyAreLost) {
    const auto session = network().session("coordinator");
    const auto id = protocol::dataset_id(network().create());
    std::atomic<int> sends = 0;
    const Proxy flaky{session.network().rpc, [&](const http::Request& request, const Proxy::Forward& forward) {
                          if (Json::parse(request.body)["method"] != "eth_sendRawTransaction") return forward();
                          if (++sends > 1) forward();
                          return http::Response{.status = 502};
                      }};
    const Scratch scratch;
    const chain::Sender sender{chain::Rpc{{"the chain", flaky.url()}}, session.network().chain_id,
                               session.home().unlock("coordinator"), scratch.at("lock"), 0};
    const auto nonce = session.chain().rpc.nonce(session.address(), true);
    EXPECT_TRUE(sender.send(session.chain().registries.newest().call("retireDataset", {id})).succeeded);
    EXPECT_EQ(sends, 2);
    EXPECT_EQ(session.chain().rpc.nonce(session.address(), true), nonce + 1);
}

TEST(Logs, ComeWholeFromANodeThatLimitsTheirRange) {
    const auto session = network().session("coordinator");
    (void)network().create();
    std::atomic<int> refused = 0;
    const Proxy strict{
        session.network().rpc, [&](const http::Request& request, const Proxy::Forward& forward) {
            const auto filter = Json::parse(request.body)["params"][0];
            const auto block = [&](const char* end) {
                return std::stoull(filter[end].get<std::string>(), nullptr, 16);
            };
            if (block("toBlock") - block("fromBlock") < 7) return forward();
            ++refused;
            return http::Response{.body = R"({"error": {"code": -32005, "message": "the range is too wide"}})"};
        }};
    const auto& rpc = session.chain().rpc;
    const auto height = rpc.block_number();
    const chain::LogFilter filter{{session.chain().registries.newest().address()}, {}, height - 20, height};
    const auto places = [&](const chain::Rpc& node) {
        std::vector<std::pair<std::uint64_t, std::uint64_t>> found;
        for (const auto& log : node.logs(filter)) found.emplace_back(log.block, log.index);
        return found;
    };
    EXPECT_GE(places(rpc).size(), 7);
    EXPECT_EQ(places(chain::Rpc{{"the chain", strict.url()}}), places(rpc));
    EXPECT_GT(refused, 0);
}

TEST(Downloads, AreCheckedAgainstTheChain) {
    auto described = network().session("researcher").network();
    const Proxy forger{described.coprocessors[0][0], [](const http::Request&, const Proxy::Forward& forward) {
                           auto response = forward();
                           response.body += ' ';
                           return response;
                       }};
    described.coprocessors = {{forger.url()}};
    forget_council(described);
    const Scratch home;
    described.save(home.at("network.toml"));
    const auto session = Cli{home.path()}.session("researcher");
    EXPECT_THAT(error_of([&] { (void)session.keys(); }).what(),
                testing::HasSubstr("does not match its digest on chain"));
}

}  // namespace
}  // namespace bioeth::test
