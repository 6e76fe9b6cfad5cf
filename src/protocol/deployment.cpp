#include "protocol/deployment.hpp"

#include <set>

#include "chain/signing.hpp"
#include "protocol/refusals.hpp"

namespace bioeth::protocol {

using chain::Address;
using chain::Contract;

std::optional<Address> Quorum::signer_of(const Digest& digest, const chain::Signature& signature) const {
    const auto signer = chain::recover_signer(digest, signature);
    return signer && std::ranges::count(signers, *signer) > 0 ? signer : std::nullopt;
}

bool Quorum::is_met(const Digest& digest, const std::vector<chain::Signature>& signatures) const {
    std::set<Address> distinct;
    for (const auto& signature : signatures) {
        if (const auto signer = signer_of(digest, signature)) distinct.insert(*signer);
    }
    return !distinct.empty() && distinct.size() >= threshold;
}

Deployment::Deployment(Network described)
    : network{std::move(described)},
      rpc{node_at(network.rpc, network.authority_file)},
      acl{rpc, "ACL", network.contracts.acl},
      executor{rpc, "FHEVMExecutor", network.contracts.executor},
      registry{rpc, "BeaconRegistry", network.contracts.registry} {
    if (network.rpc.empty())
        fail(Errc::bad_input,
             "the network file names no node of the chain; give yours to `bioeth network join` with --rpc or "
             "--rpc-file");
    for (const auto& entry : network.contracts.beacons) {
        if (chain::artifacts().contains(entry.kind.contract)) beacons.try_emplace(entry.address, rpc, entry);
    }
}

const Beacon& Deployment::beacon(std::string_view contract) const {
    const Beacon* newest = nullptr;
    for (const auto& [address, each] : beacons) {
        if (each.kind.contract == contract && (newest == nullptr || each.kind.version > newest->kind.version))
            newest = &each;
    }
    if (newest == nullptr) fail(Reason::needs_upgrade, fmt::format("this network lacks the contract {}", contract));
    return *newest;
}

void Deployment::check_chain() const {
    if (const auto found = rpc.chain_id(); found != network.chain_id) {
        fail(Errc::bad_input, "the node is on chain {}, but the network is on chain {}", number_of(found),
             number_of(network.chain_id));
    }
}

std::uint64_t Deployment::confirmed_block() const {
    const auto head = rpc.block_number();
    return head - std::min(head, network.confirmations);
}

Quorum Deployment::coprocessor_quorum() const {
    const Contract verifier{rpc, "InputVerifier", network.contracts.input_verifier};
    return {verifier.read("getCoprocessorSigners").as_list<Address>(), verifier.read("getThreshold").number()};
}

std::vector<Address> Deployment::key_party_signers() const {
    return Contract{rpc, "KMSVerifier", network.contracts.kms_verifier}.read("getKmsSigners").as_list<Address>();
}

Digest Deployment::key_set_id() const {
    const auto id = Contract{rpc, "NetworkKeys", network.contracts.network_keys}.read("getManifestDigest").as<Digest>();
    // A deployer's own contract could show one key set to `join`, and another later.
    if (!network.manifest.empty() && sha256(bytes_of(network.manifest)) != id)
        fail(Errc::bad_input, "the network file's key manifest is not the one that the network was deployed with");
    return id;
}

const Beacon& Deployment::beacon_at(const Address& address) const {
    const auto found = beacons.find(address);
    if (found == beacons.end()) fail(Reason::not_table_owner, checksummed(address));
    return found->second;
}

TableShape Deployment::table_shape(const Address& beacon, const DatasetId& dataset, chain::BlockNumber at) const {
    const auto table = beacon_at(beacon).read("getTable", {dataset}, at);
    const auto width = [&](std::string_view name) { return static_cast<unsigned>(table[name].number()); };
    if (table["cells"].number() == 0) fail(Reason::no_table);
    return {table["cells"].number(),
            {width("cellBits"), width("countBits"), width("shareBits")},
            width("provenBits"),
            table["commitment"].as<Digest>()};
}

std::optional<PrivacyRecord> Deployment::privacy_of(const Address& beacon, const DatasetId& dataset,
                                                    chain::BlockNumber at) const {
    const auto found = beacons.find(beacon);
    if (found == beacons.end() || !found->second.kind.has(Feature::privacy)) return std::nullopt;
    const auto record = found->second.read("getPrivacy", {dataset}, at);
    const auto term = [&](std::string_view field) { return record["terms"][field].number(); };
    if (term("budget") == 0) return std::nullopt;
    return PrivacyRecord{{term("epsilon"), term("delta"), term("budget"), term("honest"), term("deviation"),
                          found->second.kind.has(Feature::genotypes)},
                         record["offset"].number(),
                         record["spent"].number()};
}

void Deployment::check_may_upload(const DatasetId& dataset, const Address& contributor) const {
    (void)rpc.call(
        registry.call("checkStage", {dataset, static_cast<int>(Stage::created), static_cast<int>(Stage::uploading)}));
    if (!registry.read("getContributor", {dataset, contributor})["approved"].flag()) {
        throw protocol::registry_error(Reason::contributor_not_approved, {dataset, contributor});
    }
}

}  // namespace bioeth::protocol
