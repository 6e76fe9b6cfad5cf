#include <nlohmann/json.hpp>

#include "cli/connect.hpp"
#include "cli/network_status.hpp"
#include "cli/verbs.hpp"
#include "client/deployer.hpp"
#include "protocol/refusals.hpp"
#include "tiers/table.hpp"

namespace bioeth::cli {
namespace {

using chain::Address;

struct DeployOptions {
    std::string rpc;
    std::string keys;
    std::vector<std::string> coprocessors;
    std::vector<std::string> key_parties;
    std::optional<std::uint64_t> quorum;
    std::uint64_t confirmations = 2;
    std::optional<std::string> authority;
    std::optional<std::string> host_owner;
    std::string output;
};

struct JoinOptions {
    std::string file;
    std::optional<std::string> rpc;
};

/// Each entry is ACCOUNT=URL[,URL...]. The accounts go to `signers`.
std::vector<std::vector<std::string>> read_operators(const client::Home& home, const std::vector<std::string>& entries,
                                                     std::vector<Address>& signers) {
    std::vector<std::vector<std::string>> all_urls;
    for (const auto& entry : entries) {
        auto separator = entry.find('=');
        if (separator == std::string::npos) fail(Errc::bad_input, "'{}' is not ACCOUNT=URL", printable(entry));
        const auto signer = home.address_of(entry.substr(0, separator));
        if (std::ranges::count(signers, signer) > 0) fail(Errc::bad_input, "{} is named twice", checksummed(signer));
        signers.push_back(signer);
        auto& urls = all_urls.emplace_back();
        while (separator != std::string::npos) {
            const auto start = separator + 1;
            separator = entry.find(',', start);
            http::check_url(urls.emplace_back(entry.substr(start, separator - start)));
        }
    }
    return all_urls;
}

client::NetworkPlan plan_network(const client::Home& home, const DeployOptions& options, protocol::Network& network) {
    const auto stored = read_file(protocol::KeyFolder{options.keys}.manifest_path());
    const auto manifest = protocol::KeyManifest::parse(stored);
    const auto count = options.coprocessors.size();
    client::NetworkPlan plan{
        sha256(stored), {{}, options.quorum.value_or(count / 2 + 1)}, {{}, 2 * manifest.tolerated + 1}};
    if (plan.coprocessors.threshold > count || 2 * plan.coprocessors.threshold <= count) {
        fail(Errc::bad_input,
             "--quorum must be a majority of the {} coprocessor(s), or two groups could each sign another result",
             count);
    }
    if (options.key_parties.size() != manifest.parties) {
        fail(Errc::bad_input, "the key was dealt to {} parties, but --key-party names {}", manifest.parties,
             options.key_parties.size());
    }
    network.coprocessors = read_operators(home, options.coprocessors, plan.coprocessors.signers);
    for (const auto& urls : read_operators(home, options.key_parties, plan.key_parties.signers)) {
        if (urls.size() > 1) fail(Errc::bad_input, "a key party has one URL");
        network.key_parties.push_back(urls.front());
    }
    return plan;
}

void deploy(const Context& context, const DeployOptions& options) {
    const client::Home home{context.home()};
    http::check_url(options.rpc);
    if (fs::exists(options.output))
        fail(Errc::bad_input, "{} exists, and may be a network's only record", options.output);
    // Gas is spent from here on, so first see that the file can be written.
    (void)AtomicFile{options.output};
    protocol::Network network{.rpc = options.rpc, .confirmations = options.confirmations};
    const auto plan = plan_network(home, options, network);
    if (options.authority) {
        network.authority = text_of(read_file(*options.authority));
        if (network.authority.find("BEGIN CERTIFICATE") == std::string::npos ||
            network.authority.find("PRIVATE KEY") != std::string::npos) {
            fail(Errc::bad_input, "{} must hold PEM certificates and no private key, since it becomes public",
                 *options.authority);
        }
    }
    const auto host_owner = options.host_owner ? std::optional{home.address_of(*options.host_owner)} : std::nullopt;

    const auto rpc = protocol::node_at(options.rpc);
    network.chain_id = rpc.chain_id();
    network.first_block = rpc.block_number();
    auto key = home.unlock(context.account);
    const auto nonce_lock = home.folder("locks") / key.address().hex();
    const chain::Sender sender{rpc, network.chain_id, std::move(key), nonce_lock, 0};
    network.contracts = deploy_contracts(sender, network.chain_id, plan, tiers::all(), note);
    network.save(options.output);

    Json result{{"file", options.output}, {"registry", checksummed(network.contracts.registry)}};
    auto text = fmt::format("wrote {}; everyone joins with `bioeth network join`", options.output);
    if (host_owner) {
        const chain::Contract acl{rpc, "ACL", network.contracts.acl};
        sender.send(acl.call("transferOwnership", {*host_owner}));
        const auto accept = to_hex0x(acl.call("acceptOwnership").data);
        result["accept_ownership"] = {{"to", checksummed(acl.address())}, {"data", accept}};
        text += fmt::format("\nThe host contracts stay yours until {} makes this call:\nto   {}\ndata {}",
                            checksummed(*host_owner), checksummed(acl.address()), accept);
    }
    context.print(result, text);
}

void join(const Context& context, const JoinOptions& options) {
    const client::Home home{context.home()};
    auto network = protocol::Network::load(options.file);
    network.rpc = options.rpc.value_or(network.rpc);
    http::check_url(network.rpc);
    if (fs::exists(home.network_path()) && home.network().contracts.registry != network.contracts.registry) {
        fail(Errc::bad_input, "{} has joined another network; give this one its own --home", home.path().string());
    }
    const protocol::Deployment chain{network};
    chain.check_chain();
    const auto quorum = chain.coprocessor_quorum();
    const auto parties = chain.key_party_signers();
    const auto manifest = to_hex(chain.key_manifest_digest());
    const auto owner = checksummed(chain.acl.read("owner").as<Address>());
    if (parties.size() != network.key_parties.size()) {
        fail(Errc::bad_input, "{} lists {} key parties, but the chain has {}", options.file, network.key_parties.size(),
             parties.size());
    }
    make_private_directory(home.path());
    network.save(home.network_path());
    context.print(
        {{"chain_id", number_of(network.chain_id)},
         {"coprocessors", quorum.signers.size()},
         {"quorum", quorum.threshold},
         {"key_parties", parties.size()},
         {"manifest_sha256", manifest},
         {"host_owner", owner}},
        fmt::format(
            "joined a network on chain {}: {} of {} coprocessor(s), and {} key parties\nkey manifest   sha256 {}\n"
            "host owner     {}, who can replace the signers",
            number_of(network.chain_id), quorum.threshold, quorum.signers.size(), parties.size(), manifest, owner));
}

}  // namespace

void add_network_verbs(Command program, const Context& context) {
    auto group = program.group("network", "Deploy, join or check a consortium's network");

    auto deploying = group.verb(
        "deploy", "Deploy the contracts, and write the file that describes the network",
        "bioeth network deploy --rpc https://node.example.org --keys keys/public -o network.toml \\\n"
        "    --coprocessor 0x52...=https://compute.example.org --key-party 0x8a...=https://a.example.org ...");
    const auto options = std::make_shared<DeployOptions>();
    deploying.option("--rpc", options->rpc, "A JSON-RPC node. The URL goes into the file").required().shown_as("URL");
    deploying.option("--keys", options->keys, "The public folder from `bioeth keygen`").required().shown_as("DIR");
    deploying
        .option("--coprocessor", options->coprocessors,
                "A coprocessor's signer, and its workers' URLs with commas between")
        .required()
        .shown_as("ACCOUNT=URL");
    deploying.option("--key-party", options->key_parties, "A key party's signer and URL, in the order of their shares")
        .required()
        .shown_as("ACCOUNT=URL");
    deploying.option("--quorum", options->quorum, "Coprocessors that must agree; the smallest majority by default");
    deploying.option("--confirmations", options->confirmations,
                     "Blocks that must lie on top of one before anyone acts on it");
    deploying
        .option("--tls-authority", options->authority,
                "Certificates to trust for the services, in place of the system's")
        .shown_as("PEM");
    deploying
        .option("--host-owner", options->host_owner, "Offer the host contracts to this account, such as a timelock")
        .shown_as("ACCOUNT");
    deploying.option("-o,--output", options->output, "A new file").required().shown_as("FILE");
    deploying.action([&context, options] { deploy(context, *options); });

    auto joining = group.verb("join", "Check a network's file against the chain, and use that network from now on",
                              "bioeth network join network.toml");
    const auto chosen = std::make_shared<JoinOptions>();
    joining.option("file", chosen->file, "From `network deploy`, by a way that you trust").required().shown_as("FILE");
    joining.option("--rpc", chosen->rpc, "Your own node, in place of the file's").shown_as("URL");
    joining.action([&context, chosen] { join(context, *chosen); });

    add_network_status(group, context);
}

}  // namespace bioeth::cli
