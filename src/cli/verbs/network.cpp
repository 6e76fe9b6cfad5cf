#include <nlohmann/json.hpp>

#include "cli/options/connect.hpp"
#include "cli/options/node_options.hpp"
#include "cli/reports/key_origin.hpp"
#include "cli/verbs/network_status.hpp"
#include "cli/verbs/network_upgrade.hpp"
#include "cli/verbs/verbs.hpp"
#include "client/operate/deployer.hpp"
#include "client/operate/deployment_journal.hpp"
#include "http/url.hpp"
#include "protocol/refusals.hpp"
#include "tiers/table.hpp"

namespace bioeth::cli {
namespace {

using chain::Address;

struct DeployOptions {
    NodeOptions node;
    std::optional<std::string> public_rpc;
    std::string keys;
    std::vector<std::string> coprocessors;
    std::vector<std::string> key_parties;
    std::optional<std::uint64_t> quorum;
    std::uint64_t confirmations = 2;
    std::optional<std::string> host_owner;
    std::vector<std::string> coordinators;
    std::string output;
    bool trust = false;
};

struct JoinOptions {
    std::string file;
    NodeOptions node;
    bool trust = false;
};

/// Each entry is ACCOUNT=URL[,URL...]. The accounts go to `signers`.
std::vector<std::vector<std::string>> read_operators(const client::Home& home, const std::vector<std::string>& entries,
                                                     std::vector<Address>& signers) {
    std::vector<std::vector<std::string>> all_urls;
    for (const auto& entry : entries) {
        auto separator = entry.find('=');
        if (separator == std::string::npos || entry.find("://") < separator)
            fail(Errc::bad_input, "each --coprocessor and --key-party is ACCOUNT=URL");
        const auto signer = home.address_of(entry.substr(0, separator));
        if (std::ranges::count(signers, signer) > 0) fail(Errc::bad_input, "{} is named twice", checksummed(signer));
        signers.push_back(signer);
        auto& urls = all_urls.emplace_back();
        while (separator != std::string::npos) {
            const auto start = separator + 1;
            separator = entry.find(',', start);
            http::check_url(urls.emplace_back(entry.substr(start, separator - start)),
                            "the URL of " + checksummed(signer));
        }
    }
    return all_urls;
}

client::NetworkPlan plan_network(const client::Home& home, const DeployOptions& options, protocol::Network& network) {
    const auto stored = read_file(protocol::KeyFolder{options.keys}.manifest_path());
    const auto [keys, committee, ceremony] = protocol::KeyManifest::parse(stored);
    network.manifest = text_of(stored);
    const auto count = options.coprocessors.size();
    client::NetworkPlan plan{
        sha256(stored), {{}, options.quorum.value_or(count / 2 + 1)}, {{}, 2 * committee.tolerated + 1}};
    if (plan.coprocessors.threshold > count || 2 * plan.coprocessors.threshold <= count) {
        fail(Errc::bad_input,
             "--quorum must be a majority of the {} coprocessor(s), or two groups could each sign another result",
             count);
    }
    if (options.key_parties.size() != committee.parties()) {
        fail(Errc::bad_input, "the key is shared among {} parties, but --key-party names {}", committee.parties(),
             options.key_parties.size());
    }
    network.coprocessors = read_operators(home, options.coprocessors, plan.coprocessors.signers);
    for (const auto& urls : read_operators(home, options.key_parties, plan.key_parties.signers)) {
        if (urls.size() > 1) fail(Errc::bad_input, "a key party has one URL");
        network.key_parties.push_back(urls.front());
    }
    const auto& parties = plan.key_parties.signers;
    if (ceremony && ceremony->founders != parties && std::ranges::is_permutation(ceremony->founders, parties))
        fail(Errc::bad_input,
             "--key-party must name the founders in the order of their plan, which is that of their shares");
    const KeyOrigin origin{ceremony, parties};
    origin.require_no_dealer(options.trust);
    note("the keys were " + origin.describe());
    return plan;
}

void deploy(const Context& context, const DeployOptions& options) {
    const client::Home home{context.home()};
    const auto url = options.node.url();
    if (!url) fail(Errc::bad_input, "--rpc or --rpc-file is required");
    if (options.public_rpc) http::check_url(*options.public_rpc, "--public-rpc");
    if (fs::exists(options.output))
        fail(Errc::bad_input, "{} exists, and may be a network's only record", options.output);
    // Gas is spent from here on, so first see that the file can be written.
    (void)AtomicFile{options.output};
    protocol::Network network{
        .rpc = *url, .confirmations = options.confirmations, .authority = options.node.authority()};
    for (const auto& account : options.coordinators) network.coordinators.push_back(home.address_of(account));
    const auto plan = plan_network(home, options, network);
    const auto host_owner = options.host_owner ? std::optional{home.address_of(*options.host_owner)} : std::nullopt;

    const auto rpc = protocol::node_at(network.rpc, home.authority_file(network));
    network.chain_id = rpc.chain_id();
    home.expect_own_blocks(rpc, network.chain_id);
    client::check_chain_is_supported(rpc);
    const auto sender = home.sender(context.account, rpc, network.chain_id, 0);
    client::DeploymentJournal journal{
        home.folder("deployments") / to_hex(plan.digest(network.chain_id, sender.address())), rpc, sender};
    if (journal.has_steps()) note("going on with an unfinished deployment");
    network.first_block = journal.first_block();
    const client::Transact transact = std::bind_front(&client::DeploymentJournal::step, &journal);
    network.contracts = deploy_contracts(transact, sender.address(), network.chain_id, plan, tiers::all(), note);

    Json result{{"file", options.output}, {"registry", checksummed(network.contracts.registry)}};
    const auto shared_url = options.public_rpc.value_or(shareable_url(network.rpc));
    auto text = fmt::format("wrote {}; everyone joins with `bioeth network join`{}", options.output,
                            shared_url.empty() ? ", and names a node of their own with --rpc" : "");
    if (host_owner) {
        const chain::Contract acl{rpc, "ACL", network.contracts.acl};
        transact(acl.call("transferOwnership", {*host_owner}));
        const auto accept = to_hex0x(acl.call("acceptOwnership").data);
        result["accept_ownership"] = {{"to", checksummed(acl.address())}, {"data", accept}};
        text += fmt::format("\nThe host contracts stay yours until {} makes this call:\nto   {}\ndata {}",
                            checksummed(*host_owner), checksummed(acl.address()), accept);
    }
    if (shared_url.empty()) remember_node(home, network);
    network.rpc = shared_url;
    network.save(options.output, Visibility::everyone);
    journal.close();
    context.print(result, text);
}

/// The file's network, with this member's own way to the chain.
protocol::Network network_to_join(const client::Home& home, const JoinOptions& options) {
    auto network = protocol::Network::load(options.file);
    const auto joined = fs::exists(home.network_path()) ? std::optional{home.network()} : std::nullopt;
    if (joined && joined->contracts.registry != network.contracts.registry)
        fail(Errc::bad_input, "{} has joined another network; give this one its own --home", home.path().string());
    // A service that lost a contract would stop answering for its datasets.
    if (joined && !network.contracts.has_beacons_of(joined->contracts)) {
        fail(Errc::bad_input, "{} lacks contracts that this home knows; get the file of the latest `network upgrade`",
             options.file);
    }
    if (const auto url = options.node.url()) {
        network.rpc = *url;
    } else if (network.rpc.empty()) {
        network.rpc = known_node(home, network).value_or(network.rpc);
    }
    if (options.node.authority_file) network.authority += "\n" + options.node.authority();
    network.authority_file = home.authority_file(network);
    return network;
}

bool has_these_keys(const client::Home& home, const protocol::Network& network) {
    if (!fs::exists(home.network_path())) return false;
    const auto joined = home.network();
    return joined.chain_id == network.chain_id && joined.contracts.network_keys == network.contracts.network_keys &&
           (joined.manifest.empty() || joined.manifest == network.manifest);
}

void join_network(const Context& context, const JoinOptions& options) {
    const client::Home home{context.home()};
    const auto network = network_to_join(home, options);
    const protocol::Deployment chain{network};
    chain.check_chain();
    home.expect_own_blocks(chain.rpc, network.chain_id);
    const auto quorum = chain.coprocessor_quorum();
    const auto parties = chain.key_party_signers();
    const auto manifest = to_hex(chain.key_set_id());
    const auto owner = checksummed(chain.acl.read("owner").as<Address>());
    if (parties.size() != network.key_parties.size()) {
        fail(Errc::bad_input, "{} lists {} key parties, but the chain has {}", options.file, network.key_parties.size(),
             parties.size());
    }
    const auto origin = KeyOrigin::of(chain);
    origin.require_no_dealer(options.trust || has_these_keys(home, network));
    make_private_directory(home.path());
    network.save(home.network_path());
    Json coordinators = Json::array();
    std::string listed;
    for (const auto& address : network.coordinators) {
        coordinators.push_back(checksummed(address));
        listed += fmt::format("\ncoordinator    {}", checksummed(address));
    }
    context.print(
        {{"chain_id", number_of(network.chain_id)},
         {"coprocessors", quorum.signers.size()},
         {"quorum", quorum.threshold},
         {"key_parties", parties.size()},
         {"manifest_sha256", manifest},
         {"keys", origin.json()},
         {"host_owner", owner},
         {"coordinators", coordinators}},
        fmt::format(
            "joined a network on chain {}: {} of {} coprocessor(s), and {} key parties\nkey manifest   sha256 {}\n"
            "keys           {}\n"
            "host owner     {}, who can replace the signers{}",
            number_of(network.chain_id), quorum.threshold, quorum.signers.size(), parties.size(), manifest,
            origin.describe(), owner, listed));
}

}  // namespace

void add_network_verbs(Command program, const Context& context) {
    auto group = program.group("network", "Deploy, join, upgrade or check a consortium's network");

    auto deploying = group.verb(
        "deploy", "Deploy the contracts, and write the file that describes the network. Run it again to resume",
        "bioeth network deploy --rpc https://node.example.org --keys keys/public -o network.toml \\\n"
        "    --coprocessor 0x52...=https://compute.example.org --key-party 0x8a...=https://a.example.org ...");
    const auto options = std::make_shared<DeployOptions>();
    options->node.declare(deploying,
                          "Certificates that everyone is to trust for the services and nodes, besides the system's");
    deploying
        .option("--public-rpc", options->public_rpc, "A node that every member may use. This URL goes into the file")
        .shown_as("URL");
    deploying.option("--keys", options->keys, "The public folder from `bioeth ceremony run` or `keygen`")
        .required()
        .shown_as("DIR");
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
        .option("--host-owner", options->host_owner, "Offer the host contracts to this account, such as a timelock")
        .shown_as("ACCOUNT");
    deploying
        .option("--coordinator", options->coordinators,
                "List these in the file, so that hospitals and gateways know them")
        .shown_as("ACCOUNT");
    deploying.flag("--trust", options->trust, "Accept keys that a dealer made, and could have kept");
    deploying.option("-o,--output", options->output, "A new file").required().shown_as("FILE");
    deploying.action([&context, options] { deploy(context, *options); });

    auto joining = group.verb("join", "Check a network's file against the chain, and use that network from now on",
                              "bioeth network join network.toml --rpc https://node.example.org");
    const auto chosen = std::make_shared<JoinOptions>();
    joining.option("file", chosen->file, "From `network deploy`, by a way that you trust").required().shown_as("FILE");
    chosen->node.declare(joining, "Further certificates to trust, such as your node's or your proxy's");
    joining.flag("--trust", chosen->trust, "Accept a network whose keys a dealer made, and could have kept");
    joining.action([&context, chosen] { join_network(context, *chosen); });

    add_network_upgrade(group, context);
    add_network_status(group, context);
}

}  // namespace bioeth::cli
