#include <nlohmann/json.hpp>

#include "cli/options/node_options.hpp"
#include "cli/options/operators.hpp"
#include "cli/reports/committee_report.hpp"
#include "cli/reports/custody.hpp"
#include "cli/verbs/network_verbs.hpp"
#include "client/operate/deployer.hpp"
#include "client/operate/deployment_journal.hpp"
#include "client/operate/weaknesses.hpp"
#include "http/url.hpp"
#include "protocol/refusals.hpp"
#include "tiers/table.hpp"

namespace bioeth::cli {
namespace {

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
    std::vector<std::string> members;
    std::string output;
    bool trust = false;
};

/// Its chain is left open.
client::NetworkPlan plan_network(const client::Home& home, const DeployOptions& options, protocol::Network& network) {
    const auto stored = read_file(protocol::KeyFolder{options.keys}.manifest_path());
    const auto [keys, shares, ceremony] = protocol::KeyManifest::parse(stored);
    network.manifest = text_of(stored);
    if (options.key_parties.size() != shares.parties()) {
        fail(Errc::bad_input, "the key is shared among {} parties, but --key-party names {}", shares.parties(),
             options.key_parties.size());
    }
    const protocol::Committee named{.parties = read_party_seats(home, options.key_parties),
                                    .quorum = options.quorum.value_or(options.coprocessors.size() / 2 + 1),
                                    .coprocessors = read_seats(home, options.coprocessors)};
    client::NetworkPlan plan{{}, sha256(stored), with_founding_shares({.committee = named}, shares)};
    plan.first.committee.check();
    list_operators(network, plan.first);
    const auto parties = named.party_accounts();
    if (ceremony && ceremony->founders != parties && std::ranges::is_permutation(ceremony->founders, parties))
        fail(Errc::bad_input,
             "--key-party must name the founders in the order of their plan, which is that of their shares");
    const KeyOrigin origin{ceremony, parties};
    origin.require_no_dealer(options.trust);

    std::vector<std::string> weaknesses;
    if (const auto weakness = client::weakness_of(named.coprocessor_quorum())) weaknesses.push_back(*weakness);
    if (options.host_owner) {
        plan.host_owner = home.address_of(*options.host_owner);
        if (plan.host_owner->is_zero()) fail(Errc::bad_input, "--host-owner is nobody's address");
        weaknesses.push_back(client::weakness_of_owner(*plan.host_owner));
    }
    require_no_weakness(weaknesses, options.trust);
    note("the keys were " + origin.describe(chain::checksummed));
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
    name_members(home, options.members, network);
    auto plan = plan_network(home, options, network);

    const auto rpc = protocol::node_at(network.rpc, home.authority_file(network));
    plan.chain_id = network.chain_id = rpc.chain_id();
    home.expect_own_blocks(rpc, network.chain_id);
    client::check_chain_is_supported(rpc);
    const auto sender = home.sender(context.account, rpc, network.chain_id, 0);
    client::DeploymentJournal journal{home.folder("deployments") / to_hex(plan.digest(sender.address())), rpc, sender};
    if (journal.has_steps()) note("going on with an unfinished deployment");
    network.first_block = journal.first_block();
    const client::Transact transact = std::bind_front(&client::DeploymentJournal::step, &journal);
    network.contracts = deploy_contracts(transact, sender.address(), plan, tiers::all(), note);

    Json result{{"file", options.output},
                {"registry", checksummed(network.contracts.registry)},
                {"council", checksummed(network.contracts.council)}};
    const auto shared_url = options.public_rpc.value_or(shareable_url(network.rpc));
    auto text = fmt::format("wrote {}; everyone joins with `bioeth network join`{}", options.output,
                            shared_url.empty() ? ", and names a node of their own with --rpc" : "");
    if (plan.host_owner) {
        const auto accept = chain::Contract{rpc, "ACL", network.contracts.acl}.call("acceptOwnership");
        result["accept_ownership"] = call_json(accept);
        text += fmt::format("\nNobody can change the host contracts until {} makes this call:\n{}",
                            checksummed(*plan.host_owner), describe_call(accept));
    }
    if (shared_url.empty()) remember_node(home, network);
    network.rpc = shared_url;
    network.save(options.output, Visibility::everyone);
    journal.close();
    context.print(result, text);
}

}  // namespace

void add_network_deploy(Command network, const Context& context) {
    auto deploying = network.verb(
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
        .option("--host-owner", options->host_owner,
                "Offer the host contracts to this account, such as a timelock, and not to the council")
        .shown_as("ACCOUNT");
    deploying
        .option("--coordinator", options->coordinators,
                "List these in the file, so that hospitals and gateways know them")
        .shown_as("ACCOUNT");
    add_member_option(deploying, options->members);
    deploying.flag("--trust", options->trust,
                   "Accept a dealer's keys, a --host-owner, or a quorum that is one or no majority");
    deploying.option("-o,--output", options->output, "A new file").required().shown_as("FILE");
    deploying.action([&context, options] { deploy(context, *options); });
}

}  // namespace bioeth::cli
