#include "client/operate/deployer.hpp"

#include "core/reason.hpp"

namespace bioeth::client {

using chain::AbiValue;
using chain::Address;
using chain::artifact;
using chain::placeholder;

Transact sending_by(const chain::Sender& sender) {
    return [&sender](const chain::Call& call) { return sender.send(call).created; };
}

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

Digest NetworkPlan::digest(chain::ChainId chain, const Address& deployer) const {
    return sha256(chain::abi_encode("(uint256,address,bytes32,address[],uint256,address[])",
                                    {number_of(chain), deployer, key_set, AbiValue::list_of(coprocessors.signers),
                                     coprocessors.threshold, AbiValue::list_of(key_parties.signers)}));
}

Address deploy_contract(const Transact& transact, const std::string& name, std::vector<AbiValue> arguments,
                        const std::map<Address, Address>& peers) {
    auto code = artifact(name).bytecode;
    for (const auto& [stand_in, real] : peers) {
        for (auto at = code.begin();
             (at = std::search(at, code.end(), stand_in.bytes.begin(), stand_in.bytes.end())) != code.end();) {
            at = std::ranges::copy(real.bytes, at).out;
        }
    }
    append(code, abi_encode(artifact(name).constructor, AbiValue::list(std::move(arguments))));
    return transact({std::nullopt, code}).value();
}

protocol::ContractAddresses deploy_contracts(const Transact& transact, const Address& owner, chain::ChainId chain,
                                             const NetworkPlan& plan, Tiers tiers, const Notify& notify) {
    notify("deploying the host contracts");
    // The host contracts hold one another's addresses as constants. So empty proxies come first, and are upgraded once
    // all are known.
    std::map<Address, Address> peers;
    const auto add_proxy = [&](const std::string& peer, const Address& empty, const Bytes& initialize) {
        return peers[placeholder(peer)] = deploy_contract(transact, "ERC1967Proxy", {empty, initialize});
    };
    protocol::ContractAddresses at;
    at.acl = add_proxy("acl", deploy_contract(transact, "EmptyUUPSProxyACL"),
                       artifact("EmptyUUPSProxyACL").encode("initialize", {owner}));
    const auto empty = deploy_contract(transact, "EmptyUUPSProxy", {}, peers);
    const auto initialize = artifact("EmptyUUPSProxy").encode("initialize", {});
    at.executor = add_proxy("executor", empty, initialize);
    at.input_verifier = add_proxy("inputVerifier", empty, initialize);
    at.kms_verifier = add_proxy("kmsVerifier", empty, initialize);
    const auto hcu_limit = add_proxy("hcuLimit", empty, initialize);
    const auto pausers = deploy_contract(transact, "PauserSet", {}, peers);
    peers[placeholder("pauserSet")] = pausers;

    const auto upgrade = [&](const Address& proxy, const std::string& name, std::vector<AbiValue> arguments) {
        const auto implementation = deploy_contract(transact, name, {}, peers);
        const auto start = artifact(name).encode("initializeFromEmptyProxy", std::move(arguments));
        transact({proxy, artifact(name).encode("upgradeToAndCall", {implementation, start})});
    };
    const auto upgrade_verifier = [&](const Address& proxy, const std::string& name, const protocol::Quorum& quorum) {
        upgrade(proxy, name, {proxy, number_of(chain), AbiValue::list_of(quorum.signers), quorum.threshold});
    };
    upgrade(at.acl, "ACL", {});
    upgrade(at.executor, "FHEVMExecutor", {});
    upgrade(hcu_limit, "HCULimit", {});
    upgrade_verifier(at.input_verifier, "InputVerifier", plan.coprocessors);
    upgrade_verifier(at.kms_verifier, "KMSVerifier", plan.key_parties);

    notify("deploying the registry and the beacons");
    at.network_keys = deploy_contract(transact, "NetworkKeys", {plan.key_set});
    at.registry = deploy_contract(transact, "BeaconRegistry");
    add_beacons(transact, lacking_beacons(at, tiers), at);
    return at;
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

void add_beacons(const Transact& transact, std::span<const protocol::BeaconKind> kinds,
                 protocol::ContractAddresses& contracts) {
    const std::vector<AbiValue> host{contracts.registry,
                                     AbiValue::list({contracts.acl, contracts.executor, contracts.kms_verifier})};
    for (const auto& kind : kinds) contracts.beacons.push_back({kind, deploy_contract(transact, kind.contract, host)});
}

}  // namespace bioeth::client
