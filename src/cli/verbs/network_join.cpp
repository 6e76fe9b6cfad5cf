#include <nlohmann/json.hpp>
#include <tuple>

#include "cli/options/node_options.hpp"
#include "cli/reports/committee_report.hpp"
#include "cli/reports/custody.hpp"
#include "cli/verbs/network_verbs.hpp"
#include "client/operate/weaknesses.hpp"
#include "kms/pin.hpp"
#include "tiers/table.hpp"

namespace bioeth::cli {
namespace {

struct JoinOptions {
    std::string file;
    NodeOptions node;
    bool trust = false;
};

/// An upgrade only adds contracts. With another ACL, say, a file could have a key party decrypt for anyone.
bool is_same_network(const protocol::Network& joined, const protocol::Network& network) {
    const auto identity = [](const protocol::Network& each) {
        const auto& at = each.contracts;
        return std::tie(each.chain_id, at.acl, at.executor, at.input_verifier, at.kms_verifier, at.network_keys,
                        at.registry);
    };
    const auto agrees = [&](chain::Address protocol::ContractAddresses::*added) {
        const auto& known = joined.contracts.*added;
        const auto& offered = network.contracts.*added;
        return known.is_zero() || offered.is_zero() || known == offered;
    };
    return identity(joined) == identity(network) && agrees(&protocol::ContractAddresses::council) &&
           agrees(&protocol::ContractAddresses::versions_registry);
}

/// The file's network, with this member's own way to the chain.
protocol::Network network_to_join(const client::Home& home, const std::optional<protocol::Network>& joined,
                                  const JoinOptions& options) {
    auto network = protocol::Network::load(options.file);
    if (joined && !is_same_network(*joined, network))
        fail(Errc::bad_input, "{} has joined another network; give this one its own --home", home.path().string());
    // A service that lost a contract would stop answering for its datasets.
    if (joined && (!network.contracts.has_beacons_of(joined->contracts) ||
                   (!joined->contracts.council.is_zero() && network.contracts.council.is_zero()) ||
                   (!joined->contracts.versions_registry.is_zero() && network.contracts.versions_registry.is_zero()))) {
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

bool has_same_keys(const protocol::Network& joined, const protocol::Network& network) {
    return joined.manifest.empty() || joined.manifest == network.manifest;
}

/// Those that the home's own file has too are no news to it.
std::vector<std::string> new_weaknesses(std::vector<std::string> found, std::optional<protocol::Network> joined,
                                        const protocol::Network& network) try {
    if (!joined || found.empty()) return found;
    joined->rpc = network.rpc;
    joined->authority_file = network.authority_file;
    const auto known = client::weaknesses_of(protocol::Deployment{*joined}, tiers::all());
    std::erase_if(found, [&](const std::string& each) { return std::ranges::count(known, each) > 0; });
    return found;
} catch (const Error& error) {
    // The home's file may disagree with the chain, and this one is to replace it.
    if (error.code() != Errc::bad_input) throw;
    return found;
}

/// A key party's home has pinned the coprocessors that it found while the network had no council.
void check_pin(const client::Home& home, const protocol::Deployment& chain, bool trusted) {
    const auto pinned = kms::pinned_coprocessors(home.path());
    if (!pinned) return;
    const auto first = chain.network.contracts.council.is_zero()
                           ? chain.coprocessor_quorum()
                           : chain.council().epoch(1).committee.coprocessor_quorum();
    if (first == *pinned) return;
    if (!trusted) {
        fail(Errc::bad_input,
             "the coprocessors or their quorum are not those that this key party has served so far. If you have agreed "
             "to the change, pass --trust");
    }
    kms::pin_coprocessors(home.path(), first);
}

/// A council's key parties can have this one wipe its share, and whoever upgraded the network has named them.
void confirm_council(const client::Home& home, const protocol::Deployment& chain) {
    const auto first = chain.council().epoch(1).committee;
    const auto is_own = [&](const chain::Address& account) { return home.name_of(account).has_value(); };
    if (std::ranges::none_of(first.party_accounts(), is_own)) return;
    note(describe_powers(home, first, true));
    if (!is_confirmed("This key party will obey a council that begins with these. Are they the network's operators?"))
        fail(Errc::bad_input,
             "the council was not confirmed; answer at a terminal, or check its operators and pass --trust");
}

void join_network(const Context& context, const JoinOptions& options) {
    const client::Home home{context.home()};
    const auto joined = fs::exists(home.network_path()) ? std::optional{home.network()} : std::nullopt;
    const auto network = network_to_join(home, joined, options);
    const protocol::Deployment chain{network};
    chain.check_chain();
    home.expect_own_blocks(chain.rpc, network.chain_id);
    // Until that block a coprocessor would hear of no withdrawal.
    if (network.contracts.versions_block > chain.rpc.block_number())
        fail(Errc::unreachable, "the node has not reached block {}, where the file says that the network was upgraded",
             network.contracts.versions_block);
    const auto manifest = to_hex(chain.key_set_id());
    const Custody custody{chain};
    custody.origin.require_no_dealer(options.trust || (joined && has_same_keys(*joined, network)));
    require_no_weakness(new_weaknesses(custody.weaknesses, joined, network), options.trust);
    check_pin(home, chain, options.trust);
    if (joined && joined->contracts.council != network.contracts.council && !options.trust)
        confirm_council(home, chain);
    make_private_directory(home.path());
    network.save(home.network_path());

    const auto& committee = custody.epoch.committee;
    auto text = fmt::format("joined a network on chain {}: {} of {} coprocessor(s), and {} key parties\n{}\n{}",
                            number_of(network.chain_id), committee.quorum, committee.coprocessors.size(),
                            committee.size(), labelled("key manifest", "sha256 " + manifest), custody.describe(home));
    Json coordinators = Json::array();
    for (const auto& address : network.coordinators) {
        coordinators.push_back(checksummed(address));
        text += "\n" + labelled("coordinator", home.describe(address));
    }
    context.print({{"chain_id", number_of(network.chain_id)},
                   {"coprocessors", committee.coprocessors.size()},
                   {"quorum", committee.quorum},
                   {"key_parties", committee.size()},
                   {"manifest_sha256", manifest},
                   {"keys", custody.origin.json()},
                   {"host_owner", checksummed(custody.host_owner)},
                   {"custody", custody.json(home)},
                   {"coordinators", coordinators}},
                  text);
}

}  // namespace

void add_network_join(Command network, const Context& context) {
    auto joining = network.verb("join", "Check a network's file against the chain, and use that network from now on",
                                "bioeth network join network.toml --rpc https://node.example.org");
    const auto chosen = std::make_shared<JoinOptions>();
    joining.option("file", chosen->file, "From `network deploy`, by a way that you trust").required().shown_as("FILE");
    chosen->node.declare(joining, "Further certificates to trust, such as your node's or your proxy's");
    joining.flag("--trust", chosen->trust,
                 "Accept a network that one party could open, such as its keys' dealer or its owner");
    joining.action([&context, chosen] { join_network(context, *chosen); });
}

}  // namespace bioeth::cli
