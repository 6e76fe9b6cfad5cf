#include <nlohmann/json.hpp>

#include "cli/options/connect.hpp"
#include "cli/options/operators.hpp"
#include "cli/reports/committee_report.hpp"
#include "cli/verbs/network_verbs.hpp"
#include "client/operate/deployer.hpp"
#include "client/operate/deployment_journal.hpp"
#include "core/text.hpp"

namespace bioeth::cli {
namespace {

struct UpgradeOptions {
    std::optional<std::string> file;
    std::optional<std::string> keys;
    std::vector<std::string> members;
    bool keep_owner = false;
};

/// The members' file, which the home's cannot stand in for: that may have a private node and certificates of its own.
protocol::Network members_file(const std::string& path, const protocol::Network& joined) {
    auto shared = protocol::Network::load(path);
    if (shared.contracts.registry != joined.contracts.registry)
        fail(Errc::bad_input, "{} is the file of another network than this home has joined", path);
    if (!joined.contracts.has_beacons_of(shared.contracts) ||
        (!shared.contracts.council.is_zero() && shared.contracts.council != joined.contracts.council))
        fail(Errc::bad_input, "{} has contracts that this home does not know; join it first", path);
    // Gas is spent from here on, so first see that the file can be written.
    (void)AtomicFile{path};
    return shared;
}

/// Of a network that has no council yet. It puts the key manifest into `network`.
protocol::Epoch first_epoch(const client::Session& session, const UpgradeOptions& options, protocol::Network& network) {
    const auto& chain = session.chain();
    if (chain.owning_council())
        fail(Errc::bad_input, "the network has a council that this home does not know; join its newest file first");
    const auto key_set = chain.key_set_id();
    if (network.manifest.empty()) {
        network.manifest = text_of(read_file(options.keys ? protocol::KeyFolder{*options.keys}.manifest_path()
                                                          : session.cached_file(key_set)));
    }
    if (sha256(bytes_of(network.manifest)) != key_set) fail(Errc::bad_input, "--keys has another network's keys");
    auto first =
        with_founding_shares(chain.epoch_in_file(), protocol::KeyManifest::parse(bytes_of(network.manifest)).committee);
    first.committee.check();
    return first;
}

/// Gives what it has deployed, and saves the home's file.
Json deploy_lacking(const client::Session& session, const UpgradeOptions& options, protocol::Network& network) {
    auto& contracts = network.contracts;
    const auto lacking = client::lacking_beacons(contracts, session.tiers());
    const auto first =
        contracts.council.is_zero() ? std::optional{first_epoch(session, options, network)} : std::nullopt;
    Json deployed = Json::array();
    if (lacking.empty() && !first) return deployed;

    const auto& home = session.home();
    const auto sender = home.sender(session.account(), session.chain().rpc, network.chain_id, 0);
    const auto name = Sha256{}.add(contracts.beacons.back().address).add(sender.address()).finish();
    client::DeploymentJournal journal{home.folder("deployments") / to_hex(name), session.chain().rpc, sender};
    if (journal.has_steps()) note("going on with an unfinished upgrade");
    const client::Transact transact = std::bind_front(&client::DeploymentJournal::step, &journal);
    const auto installer = first ? client::Installer::launch(transact, sender.address())
                                 : client::Installer{contracts.installer, transact};
    const auto record = [&](const protocol::BeaconKind& kind, const chain::Address& address) {
        deployed.push_back({{"contract", kind.contract}, {"version", kind.version}, {"address", checksummed(address)}});
    };
    if (contracts.versions_registry.is_zero()) {
        contracts.versions_registry = create_registry(installer, contracts.registry);
        contracts.versions_block = session.chain().rpc.block_number();
        record({"BeaconRegistry", 2}, contracts.versions_registry);
    }
    add_beacons(installer, lacking, contracts);
    for (const auto& [kind, address] : std::span{contracts.beacons}.last(lacking.size())) record(kind, address);
    if (first) {
        contracts.installer = installer.address();
        contracts.council = create_council(installer, contracts, session.chain().key_set_id(), *first);
        record({"Council"}, contracts.council);
    }
    network.save(home.network_path());
    journal.close();
    return deployed;
}

/// Gives the host contracts to the council, if they are this account's or have been offered to it. Otherwise it gives
/// the call by which their owner would offer them.
std::optional<chain::Call> hand_over(const client::Session& session, const protocol::Deployment& chain) {
    const auto council = chain.council();
    const auto holder = [&](const char* role) { return chain.acl.read(role).as<chain::Address>(); };
    if (holder("owner") == council.address()) return std::nullopt;
    if (holder("pendingOwner") != council.address()) {
        const auto offer = chain.acl.call("transferOwnership", {council.address()});
        const auto& home = session.home();
        if (!home.has_account(session.account()) || home.address_of(session.account()) != holder("owner")) return offer;
        session.sender().send(offer);
    }
    session.sender().send(council.call("acceptHost"));
    note("the council now owns the host contracts");
    return std::nullopt;
}

/// Gives whether that has changed it.
bool rewrite(const std::string& path, protocol::Network shared, const protocol::Network& upgraded) {
    if (shared.contracts.has_beacons_of(upgraded.contracts) && shared.contracts.council == upgraded.contracts.council &&
        shared.epoch == upgraded.epoch && shared.members == upgraded.members)
        return false;
    shared.contracts = upgraded.contracts;
    shared.epoch = upgraded.epoch;
    shared.key_parties = upgraded.key_parties;
    shared.coprocessors = upgraded.coprocessors;
    shared.manifest = upgraded.manifest;
    shared.members = upgraded.members;
    shared.save(path, Visibility::everyone);
    return true;
}

void upgrade_network(const Context& context, const UpgradeOptions& options) {
    const auto session = connect(context);
    session.chain().check_chain();
    auto network = session.network();
    const auto shared = options.file ? std::optional{members_file(*options.file, network)} : std::nullopt;
    if (shared) network.members = shared->members;
    name_members(session.home(), options.members, network);
    const auto deployed = deploy_lacking(session, options, network);
    const protocol::Deployment chain{network};
    session.home().expect_own_blocks(chain.rpc, network.chain_id);
    list_operators(network, chain.confirmed_epoch());
    network.save(session.home().network_path());

    std::vector<std::string> lines;
    for (const auto& each : deployed) {
        lines.push_back(fmt::format("deployed {}, version {}, at {}", each["contract"].get<std::string>(),
                                    each["version"].dump(), each["address"].get<std::string>()));
    }
    if (deployed.empty()) lines.emplace_back("the network has every contract of this release");
    if (shared && rewrite(*options.file, *shared, network)) {
        lines.push_back(
            shared->contracts.has_beacons_of(network.contracts) && !shared->contracts.council.is_zero()
                ? fmt::format("rewrote {}. Whoever joins it again gets its names", *options.file)
                : fmt::format("rewrote {}. Operators join it again and restart their services; then everyone else "
                              "joins it again",
                              *options.file));
    } else if (!shared && !deployed.empty()) {
        lines.emplace_back(
            "Only this home knows them so far. `bioeth network upgrade FILE` writes them into the "
            "members' file, and deploys nothing again");
    }
    const auto offer = options.keep_owner ? std::nullopt : hand_over(session, chain);
    if (offer) {
        lines.push_back(
            fmt::format("To give the host contracts to the council, their owner runs this command. Or it makes "
                        "this call, and then anyone runs the command:\n{}",
                        describe_call(*offer)));
    }
    context.print({{"deployed", deployed}, {"hand_over", offer ? call_json(*offer) : Json{}}}, join(lines, "\n"));
}

}  // namespace

void add_network_upgrade(Command network, const Context& context) {
    auto verb = network.verb(
        "upgrade",
        "Deploy the contracts that the network lacks. As their owner, give the host contracts to the council",
        "bioeth network upgrade network.toml --as deployer");
    const auto options = std::make_shared<UpgradeOptions>();
    verb.option("file", options->file, "The members' network file, to rewrite besides this home's").shown_as("FILE");
    verb.option("--keys", options->keys, "The keys' public folder, if no coprocessor is up to give their manifest")
        .shown_as("DIR");
    add_member_option(verb, options->members);
    verb.flag("--keep-owner", options->keep_owner, "Leave the host contracts with their owner");
    verb.action([&context, options] { upgrade_network(context, *options); });
}

}  // namespace bioeth::cli
