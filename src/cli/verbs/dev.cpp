#include <nlohmann/json.hpp>

#include "cli/options/connect.hpp"
#include "cli/verbs/verbs.hpp"
#include "core/signals.hpp"
#include "devnet/devnet.hpp"
#include "devnet/local_chain.hpp"

namespace bioeth::cli {
namespace {

devnet::Devnet local_network(const Context& context) {
    return devnet::Devnet{client::Home{context.home()}};
}

void print_status(const Context& context) {
    Json status{{"services", Json::array()}, {"stopped", Json::array()}};
    std::string text;
    for (const auto& [name, pid, url] : local_network(context).status()) {
        if (pid) {
            status["services"].push_back({{"name", name}, {"pid", *pid}, {"url", url}});
        } else {
            status["stopped"].push_back(name);
        }
        text += fmt::format("{}{:<15}{}", text.empty() ? "" : "\n", name,
                            pid ? fmt::format("{:<24}pid {}", url, *pid) : "stopped");
    }
    context.print(status, text.empty() ? "there is no local network yet; run `bioeth dev up`" : text);
}

void fund(const Context& context, const std::string& account) {
    if (local_network(context).status().empty()) fail(Errc::bad_input, "only a local network has ether to give away");
    const auto session = connect(context);
    const auto address = session.home().address_of(account);
    (void)session.chain().rpc.request("anvil_setBalance", Json::array({address.hex(), devnet::kRichBalance}));
    context.print({{"address", checksummed(address)}}, account + " can now pay for gas");
}

void mine(const Context& context, std::uint64_t blocks) {
    constexpr std::uint64_t kMost = 100'000;
    if (local_network(context).status().empty()) fail(Errc::bad_input, "only a local network mines on demand");
    if (blocks == 0 || blocks > kMost) fail(Errc::bad_input, "mine from 1 to {} blocks at a time", kMost);
    const auto session = connect(context);
    // Mine in steps, so that no single request times out.
    constexpr std::uint64_t kStep = 200;
    Progress progress{note, "mining"};
    for (std::uint64_t mined = 0; mined < blocks; mined += kStep) {
        progress.update(mined, blocks);
        (void)session.chain().rpc.request("anvil_mine", Json::array({std::min(blocks - mined, kStep)}));
    }
    const auto height = session.chain().rpc.block_number();
    context.print({{"block", height}}, fmt::format("the chain is at block {}", height));
}

void run_chain(const std::string& folder, const http::ServerOptions& options) {
    block_stop_signals();
    http::Server server{http::without_peer_limits(options)};
    if (!server.is_loopback())
        fail(Errc::bad_input, "anyone can rewrite the local chain, so it listens on loopback alone");
    devnet::LocalChain chain{folder};
    server.start(chain.application());
    wait_for_stop_signal();
    server.stop();
}

}  // namespace

void add_dev_verbs(Command program, const Context& context) {
    auto group = program.group("dev", "Run a whole network on this machine, with real encryption");

    auto up = group.verb("up", "Start whatever is not running. The first time makes keys and deploys", "bioeth dev up");
    const auto options = std::make_shared<devnet::UpOptions>();
    up.option("--keys", options->keys, "Copy the keys of an earlier `bioeth keygen`, which saves minutes")
        .shown_as("DIR");
    up.action([&context, options] {
        local_network(context).up(*options, note);
        print_status(context);
    });
    group.verb("down", "Stop the services. Their state is kept", "bioeth dev down").action([&context] {
        local_network(context).down();
        print_status(context);
    });
    group.verb("status", "List the services", "bioeth dev status --json").action([&context] { print_status(context); });

    auto resharing = group.verb("reshare", "Share the key anew, with the steps of every operator. Old shares are wiped",
                                "bioeth dev reshare --replace 2");
    const auto change = std::make_shared<devnet::ReshareOptions>();
    resharing.option("--replace", change->replace, "Give the seat of kms-N to a new key party").shown_as("N");
    resharing.option("--parties", change->parties, "Key parties to have afterwards; as many as now by default");
    resharing.action([&context, change] {
        note(fmt::format("epoch {} has begun", local_network(context).reshare(*change, note)));
        print_status(context);
    });

    auto funding = group.verb("fund", "Give a further account ether for gas", "bioeth dev fund hospital-5");
    const auto account = std::make_shared<std::string>();
    funding.option("account", *account, "A local name or an address").required().shown_as("ACCOUNT");
    funding.action([&context, account] { fund(context, *account); });

    auto mining = group.verb("mine", "Let blocks pass, as for a rate limit; else only transactions make them",
                             "bioeth dev mine 100");
    const auto blocks = std::make_shared<std::optional<std::uint64_t>>();
    mining.option("blocks", *blocks, "How many, up to 100,000. Every later `dev up` mines them again").required();
    mining.action([&context, blocks] { mine(context, **blocks); });

    auto chain = group
                     .verb("chain", "Run the local chain in the foreground",
                           "bioeth dev chain --folder chain --listen 127.0.0.1:8545")
                     .hidden();
    const auto folder = std::make_shared<std::string>();
    const auto server = std::make_shared<http::ServerOptions>();
    chain.option("--folder", *folder, "Its genesis and journal").required();
    chain.option("--listen", server->listen, "Address to serve on").required();
    chain.action([folder, server] { run_chain(*folder, *server); });
}

}  // namespace bioeth::cli
