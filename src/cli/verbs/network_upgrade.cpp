#include "cli/verbs/network_upgrade.hpp"

#include <nlohmann/json.hpp>

#include "client/operate/deployer.hpp"
#include "client/operate/deployment_journal.hpp"
#include "core/text.hpp"
#include "tiers/table.hpp"

namespace bioeth::cli {
namespace {

/// The members' file, which the home's cannot stand in for: that may have a private node and certificates of its own.
protocol::Network members_file(const std::string& path, const protocol::Network& joined) {
    auto shared = protocol::Network::load(path);
    if (shared.contracts.registry != joined.contracts.registry)
        fail(Errc::bad_input, "{} is the file of another network than this home has joined", path);
    if (!joined.contracts.has_beacons_of(shared.contracts))
        fail(Errc::bad_input, "{} has contracts that this home does not know; join it first", path);
    // Gas is spent from here on, so first see that the file can be written.
    (void)AtomicFile{path};
    return shared;
}

void deploy_and_save(const Context& context, protocol::Network& network, std::span<const protocol::BeaconKind> kinds) {
    const client::Home home{context.home()};
    const protocol::Deployment chain{network};
    chain.check_chain();
    home.expect_own_blocks(chain.rpc, network.chain_id);
    const auto sender = home.sender(context.account, chain.rpc, network.chain_id, 0);
    const auto name = Sha256{}.add(network.contracts.beacons.back().address).add(sender.address()).finish();
    client::DeploymentJournal journal{home.folder("deployments") / to_hex(name), chain.rpc, sender};
    if (journal.has_steps()) note("going on with an unfinished upgrade");
    client::add_beacons(std::bind_front(&client::DeploymentJournal::step, &journal), kinds, network.contracts);
    network.save(home.network_path());
    journal.close();
}

void upgrade_network(const Context& context, const std::optional<std::string>& file) {
    auto network = client::Home{context.home()}.network();
    auto shared = file ? std::optional{members_file(*file, network)} : std::nullopt;
    const auto lacking = client::lacking_beacons(network.contracts, tiers::all());
    if (!lacking.empty()) deploy_and_save(context, network, lacking);

    Json deployed = Json::array();
    std::vector<std::string> lines;
    for (const auto& [kind, address] : std::span{network.contracts.beacons}.last(lacking.size())) {
        deployed.push_back({{"contract", kind.contract}, {"version", kind.version}, {"address", checksummed(address)}});
        lines.push_back(
            fmt::format("deployed {}, version {}, at {}", kind.contract, kind.version, checksummed(address)));
    }
    if (lacking.empty()) lines.emplace_back("the network has every contract of this release");
    if (shared && !shared->contracts.has_beacons_of(network.contracts)) {
        shared->contracts = network.contracts;
        shared->save(*file, Visibility::everyone);
        lines.push_back(
            fmt::format("rewrote {}. Operators join it again and restart their services; then everyone else "
                        "joins it again",
                        *file));
    } else if (!file && !lacking.empty()) {
        lines.emplace_back(
            "Only this home knows them so far. `bioeth network upgrade FILE` writes them into the "
            "members' file, and deploys nothing again");
    }
    context.print({{"deployed", deployed}}, join(lines, "\n"));
}

}  // namespace

void add_network_upgrade(Command network, const Context& context) {
    auto verb = network.verb("upgrade", "Deploy the contracts that the network lacks. Datasets stay on their own",
                             "bioeth network upgrade network.toml");
    const auto file = std::make_shared<std::optional<std::string>>();
    verb.option("file", *file, "The members' network file, to rewrite besides this home's").shown_as("FILE");
    verb.action([&context, file] { upgrade_network(context, *file); });
}

}  // namespace bioeth::cli
