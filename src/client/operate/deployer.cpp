#include "client/operate/deployer.hpp"

#include "core/reason.hpp"

namespace bioeth::client {

using chain::AbiValue;
using chain::Address;
using chain::artifact;
using chain::placeholder;

namespace {

Bytes beacon_code(const protocol::BeaconKind& kind, const protocol::ContractAddresses& contracts) {
    return creation_code(kind.contract, {contracts.versions_registry,
                                         AbiValue::list({contracts.acl, contracts.executor, contracts.kms_verifier})});
}

}  // namespace

void check_chain_is_supported(const chain::Rpc& rpc) {
    // NUMBER PUSH0 MSTORE PUSH1 32 PUSH0 RETURN
    const chain::Call reading_the_number{std::nullopt, from_hex("0x435f5260205ff3")};
    const auto height = rpc.block_number();
    const auto word = rpc.call(reading_the_number, {}, height);
    if (word.size() != sizeof(Digest))
        fail(Reason::chain_unsupported, "its node does not run a contract's creation as a call");
    // Some nodes run a call as if in the next block.
    if (const auto seen = from_big_endian(ByteView{word}.last(8)); seen != height && seen != height + 1) {
        fail(Reason::chain_unsupported,
             fmt::format(
                 "in its block {}, contracts see the number {}, as on Arbitrum, and quotas are counted in blocks",
                 height, seen));
    }
}

Digest NetworkPlan::digest(const Address& deployer) const {
    const auto coprocessors = first.committee.coprocessor_quorum();
    return sha256(chain::abi_encode("(uint256,address,bytes32,address[],uint256,address[])",
                                    {number_of(chain_id), deployer, key_set, AbiValue::list_of(coprocessors.signers),
                                     coprocessors.threshold, AbiValue::list_of(first.committee.party_accounts())}));
}

Address create_council(const Installer& installer, const protocol::ContractAddresses& contracts, const Digest& key_set,
                       const protocol::Epoch& first) {
    return installer.create(
        creation_code("Council", {AbiValue::list({contracts.acl, contracts.input_verifier, contracts.kms_verifier}),
                                  key_set, first.as_planned.to_abi(), AbiValue::list_of(first.shares)}));
}

Address create_registry(const Installer& installer, const Address& earlier) {
    return installer.create(creation_code("BeaconRegistry", {earlier}));
}

Installation install_network(const Installer& installer, const NetworkPlan& plan) {
    // The host contracts hold one another's addresses as constants. So empty proxies come first, and are upgraded once
    // all are known.
    Links links;
    const auto add_proxy = [&](const std::string& peer, const Address& empty, const Bytes& initialize) {
        const auto proxy = installer.create(creation_code("ERC1967Proxy", {empty, initialize}), links.size());
        return links[placeholder(peer)] = proxy;
    };
    protocol::ContractAddresses at{.installer = installer.address()};
    at.acl = add_proxy("acl", installer.create(creation_code("EmptyUUPSProxyACL")),
                       artifact("EmptyUUPSProxyACL").encode("initialize", {installer.address()}));
    const auto empty = installer.create(creation_code("EmptyUUPSProxy", {}, links));
    const auto initialize = artifact("EmptyUUPSProxy").encode("initialize", {});
    at.executor = add_proxy("executor", empty, initialize);
    at.input_verifier = add_proxy("inputVerifier", empty, initialize);
    at.kms_verifier = add_proxy("kmsVerifier", empty, initialize);
    const auto hcu_limit = add_proxy("hcuLimit", empty, initialize);
    const auto pausers = installer.create(creation_code("PauserSet", {}, links));
    links[placeholder("pauserSet")] = pausers;

    std::vector<chain::Call> calls;
    const auto upgrade = [&](const Address& proxy, const std::string& name, std::vector<AbiValue> arguments) {
        const auto implementation = installer.create(creation_code(name, {}, links));
        const auto start = artifact(name).encode("initializeFromEmptyProxy", std::move(arguments));
        calls.push_back({proxy, artifact(name).encode("upgradeToAndCall", {implementation, start})});
    };
    const auto upgrade_verifier = [&](const Address& proxy, const std::string& name, const protocol::Quorum& quorum) {
        upgrade(proxy, name, {proxy, number_of(plan.chain_id), AbiValue::list_of(quorum.signers), quorum.threshold});
    };
    const auto& committee = plan.first.as_planned;
    upgrade(at.acl, "ACL", {});
    upgrade(at.executor, "FHEVMExecutor", {});
    upgrade(hcu_limit, "HCULimit", {});
    upgrade_verifier(at.input_verifier, "InputVerifier", committee.coprocessor_quorum());
    upgrade_verifier(at.kms_verifier, "KMSVerifier", {committee.party_accounts(), committee.needed()});

    at.network_keys = installer.create(creation_code("NetworkKeys", {plan.key_set}));
    at.versions_registry = at.registry = create_registry(installer, {});
    at.council = create_council(installer, at, plan.key_set, plan.first);
    calls.push_back({at.acl, artifact("ACL").encode("transferOwnership", {plan.host_owner.value_or(at.council)})});
    if (!plan.host_owner) calls.push_back({at.council, artifact("Council").encode("acceptHost", {})});
    return {at, installer.install(calls)};
}

protocol::ContractAddresses deploy_contracts(const Transact& transact, const Address& deployer, const NetworkPlan& plan,
                                             Tiers tiers, const Notify& notify) {
    notify("deploying the host contracts, the registry and the council");
    const auto installer = Installer::launch(transact, deployer);
    auto contracts = install_network(installer, plan).contracts;
    notify("deploying the beacons");
    add_beacons(installer, lacking_beacons(contracts, tiers), contracts);
    return contracts;
}

std::vector<protocol::BeaconKind> lacking_beacons(const protocol::ContractAddresses& contracts, Tiers tiers) {
    std::vector<protocol::BeaconKind> lacking;
    for (const auto* tier : tiers) {
        const auto& wanted = tier->facts.beacon;
        const bool is_there = std::ranges::any_of(contracts.beacons, [&](const protocol::BeaconEntry& each) {
            return each.kind.contract == wanted.contract && each.kind.version >= wanted.version;
        });
        if (!is_there && std::ranges::count(lacking, wanted) == 0) lacking.push_back(wanted);
    }
    return lacking;
}

void add_beacons(const Installer& installer, std::span<const protocol::BeaconKind> kinds,
                 protocol::ContractAddresses& contracts) {
    for (const auto& kind : kinds)
        contracts.beacons.push_back({kind, installer.create(beacon_code(kind, contracts), contracts.beacons.size())});
}

bool is_own_beacon(const protocol::BeaconEntry& beacon, const protocol::ContractAddresses& contracts, Tiers tiers) {
    if (std::ranges::none_of(tiers, [&](const Tier* tier) { return tier->facts.beacon == beacon.kind; })) return false;
    const auto code = beacon_code(beacon.kind, contracts);
    // Its salt was its place in the list, which may since have been reordered or have lost an entry.
    for (std::size_t salt = 0; salt < 2 * contracts.beacons.size(); ++salt) {
        if (Installer{contracts.installer}.create(code, salt) == beacon.address) return true;
    }
    return false;
}

}  // namespace bioeth::client
