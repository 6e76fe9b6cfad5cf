#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "chain/node_error.hpp"
#include "chain/sender.hpp"
#include "core/url_secrets.hpp"
#include "http/backoff.hpp"
#include "http/server.hpp"
#include "support/support.hpp"

namespace bioeth::chain {
namespace {

std::string kind_of(int code, const std::string& message) try {
    throw_node_error({"the chain", "http://127.0.0.1:1"}, {200, ""}, {{"code", code}, {"message", message}}, nullptr);
} catch (const http::Timeout&) {
    return "timeout";
} catch (const http::PassingError&) {
    return "passing";
} catch (const Error& error) {
    return error.reason_name();
}

TEST(NodeErrors, AreToldApart) {
    EXPECT_EQ(kind_of(-32000, "gas required exceeds allowance (50000000)"), "TooMuchGas");
    EXPECT_EQ(kind_of(-32004, "Upfront cost exceeds account balance"), "NoFunds");
    EXPECT_EQ(kind_of(-32000, "insufficient funds for gas * price + value"), "NoFunds");
    EXPECT_EQ(kind_of(-32005, "project ID request rate exceeded"), "passing");
    EXPECT_EQ(kind_of(429, "slow down"), "passing");
    EXPECT_EQ(kind_of(-32005, "query returned more than 10000 results"), "NodeRefused");
    EXPECT_EQ(kind_of(-32000, "header not found"), "passing");
    EXPECT_EQ(kind_of(-32002, "request timed out"), "timeout");
    EXPECT_EQ(kind_of(4444, "unavailable"), "HistoryMissing");
    EXPECT_EQ(kind_of(3, "execution reverted"), "Reverted");
}

TEST(NodeErrors, GiveARevertsDataWhereverTheNodePutsIt) {
    for (const auto& data : {Json("0xabcd"), Json("Reverted 0xabcd"), Json{{"data", "0xabcd"}}}) {
        const Json error{{"code", -32015}, {"message", "VM execution error."}, {"data", data}};
        EXPECT_THAT(test::error_of([&] {
                        throw_node_error({}, {200, ""}, error, nullptr);
                    }).what(),
                    testing::EndsWith("0xabcd"));
    }
}

TEST(Urls, LoseTheirSecretsWhereverTheyHaveThem) {
    EXPECT_EQ(without_url_secrets("at https://me:pw@node.example.org:8545/v3/key?token=t now"),
              "at https://node.example.org:8545/... now");
    const std::string key = "9aa3d95b3bc440fa88ea12eaa4456161";
    for (const auto& url :
         {"https://" + key + ".example.org", "https://example.org/" + key, "https://example.org/?k=" + key})
        EXPECT_THAT(without_secrets_of(url, "bad key " + key + " in " + url), testing::Not(testing::HasSubstr(key)))
            << url;
}

/// A node of a few canned replies.
class CannedNode {
public:
    explicit CannedNode(std::function<Json(const std::string&, const Json&)> reply) {
        server_.start({[answer = std::move(reply)](const http::Request& request) {
                           const auto message = Json::parse(request.body);
                           return http::Response{.body = answer(message.at("method"), message.at("params")).dump()};
                       },
                       [](int status, const Error&) { return http::Response{status}; }});
    }

    [[nodiscard]] Rpc rpc() const { return Rpc{{"the chain", server_.url()}}; }

private:
    http::Server server_{{.listen = "127.0.0.1:0"}};
};

Json block_with(const std::string& base_fee) {
    return {{"result",
             {{"number", "0x1"},
              {"hash", Digest{}.hex()},
              {"parentHash", Digest{}.hex()},
              {"timestamp", "0x1"},
              {"baseFeePerGas", base_fee},
              {"gasLimit", "0x1000000"},
              {"transactions", Json::array()}}}};
}

TEST(Logs, AreAskedForInSmallerRangesAfterATimeoutAndNotAfterARateLimit) {
    std::vector<std::uint64_t> widths;
    const CannedNode node{[&](const std::string&, const Json& parameters) -> Json {
        widths.push_back(read_quantity(parameters[0]["toBlock"]) - read_quantity(parameters[0]["fromBlock"]) + 1);
        if (widths.size() > 2) return {{"result", Json::array()}};
        return {
            {"error", {{"code", -32005}, {"message", widths.size() == 1 ? "rate limit" : "query timeout exceeded"}}}};
    }};
    (void)node.rpc().logs({{}, {}, 1, 100});
    EXPECT_THAT(widths, testing::ElementsAre(100, 100, 50, 50));
}

TEST(Sending, WaitsForADelegatedAccountsTurnAndStaysUnderGethsCap) {
    const test::Scratch scratch;
    std::vector<std::uint64_t> fees;
    const CannedNode geth{[&](const std::string& method, const Json&) -> Json {
        if (method == "eth_getTransactionByHash") return {{"result", nullptr}};
        // 15 million gas at 20 gwei.
        if (method == "eth_estimateGas") return {{"result", "0xe4e1c0"}};
        if (method == "eth_getBlockByNumber") return block_with("0x4a817c800");
        if (method != "eth_sendRawTransaction") return {{"result", "0x0"}};
        const auto slip = Json::parse(scratch.read("lock.outbox-1/0"));
        fees.push_back(slip["max_fee"].get<std::uint64_t>() * slip["gas"].get<std::uint64_t>());
        const auto* const message = fees.back() > 1'000'000'000'000'000'000
                                        ? "tx fee (1.34 ether) exceeds the configured cap (1.00 ether)"
                                    : fees.size() < 3 ? "in-flight transaction limit reached for delegated accounts"
                                                      : "insufficient funds";
        return {{"error", {{"code", -32000}, {"message", message}}}};
    }};
    const Sender sender{geth.rpc(), ChainId{1}, SigningKey::generate(), scratch.at("lock"), 0};
    EXPECT_EQ(test::error_of([&] { sender.send({Address{}, {}}); }).reason_name(), "NoFunds");
    EXPECT_EQ(fees.size(), 3);
}

TEST(Nodes, AreToldWhoAsksAndMayCompress) {
    http::Request seen;
    http::Server server{{.listen = "127.0.0.1:0"}};
    server.start({[&](const http::Request& request) {
                      seen.headers = request.headers;
                      return http::Response{.body = R"({"result": "0x1"})"};
                  },
                  [](int status, const Error&) { return http::Response{status}; }});
    EXPECT_EQ((Rpc{{"the chain", server.url()}}.block_number()), 1);
    EXPECT_EQ(seen.header("user-agent"), "bioeth");
    EXPECT_THAT(seen.header("accept-encoding"), testing::HasSubstr("gzip"));
}

TEST(Fees, ReachTheNodesGasPriceWhenItsOtherFiguresAreNearZero) {
    const test::Scratch scratch;
    Json slip;
    const CannedNode besu{[&](const std::string& method, const Json&) -> Json {
        if (method == "eth_gasPrice") return {{"result", "0x3e8"}};
        if (method == "eth_getTransactionByHash") return {{"result", nullptr}};
        if (method == "eth_getBlockByNumber") return block_with("0x7");
        if (method != "eth_sendRawTransaction") return {{"result", "0x0"}};
        slip = Json::parse(scratch.read("lock.outbox-1/0"));
        return {{"error", {{"code", -32004}, {"message", "Upfront cost exceeds account balance"}}}};
    }};
    const Sender sender{besu.rpc(), ChainId{1}, SigningKey::generate(), scratch.at("lock"), 0};
    EXPECT_EQ(test::error_of([&] { sender.send({Address{}, {}}); }).reason_name(), "NoFunds");
    EXPECT_EQ(slip.at("priority_fee"), 1000 - 7);
    EXPECT_FALSE(fs::exists(scratch.at("lock.outbox-1/0")));
}

}  // namespace
}  // namespace bioeth::chain
