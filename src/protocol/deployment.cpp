#include "protocol/deployment.hpp"

#include "protocol/refusals.hpp"

namespace bioeth::protocol {

using chain::Address;
using chain::Contract;

namespace {

void check_count(std::string_view role, std::size_t listed, std::size_t on_chain) {
    if (listed != on_chain)
        fail(Errc::bad_input, "the network file lists {} {}, but the chain has {}", listed, role, on_chain);
}

}  // namespace

void list_operators(Network& network, const Epoch& epoch) {
    network.epoch = epoch.number;
    network.key_parties.clear();
    network.coprocessors.clear();
    for (const auto& seat : epoch.as_planned.parties) network.key_parties.push_back(seat.url);
    for (const auto& seat : epoch.as_planned.coprocessors) network.coprocessors.push_back(seat.urls);
}

Epoch with_founding_shares(Epoch first, const CommitteeRecord& record) {
    auto& committee = first.committee;
    if (committee.size() != record.parties())
        fail(Errc::bad_input, "the key is shared among {} parties, but {} are named", record.parties(),
             committee.size());
    committee.tolerated = record.tolerated;
    for (std::size_t i = 0; i < committee.size(); ++i) {
        auto& seat = committee.parties[i];
        seat.signing_key = record.signing_keys.empty() ? seat.account : record.signing_keys[i];
    }
    first.as_planned = committee;
    first.shares = record.shares;
    return first;
}

Deployment::Deployment(Network described)
    : network{std::move(described)},
      rpc{node_at(network.rpc, network.authority_file)},
      acl{rpc, "ACL", network.contracts.acl},
      executor{rpc, "FHEVMExecutor", network.contracts.executor},
      registries{rpc, network.contracts} {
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

Council Deployment::council() const {
    if (network.contracts.council.is_zero()) fail(Reason::needs_upgrade, "this network lacks the contract Council");
    return {rpc, network.contracts.council};
}

std::optional<Council> Deployment::owning_council() const try {
    const Council owner{rpc, acl.read("owner").as<Address>()};
    if (!rpc.has_code(owner.address()) || owner.read("getKeySet").as<Digest>() != key_set_id()) return std::nullopt;
    return owner;
} catch (const Error& error) {
    // Any other contract reverts.
    if (error.code() != Errc::refused) throw;
    return std::nullopt;
}

std::optional<Council> Deployment::council_to_follow() const {
    if (!network.contracts.council.is_zero()) return council();
    // A file from before the council still leads to it, if it owns the host contracts. That owner could name any
    // signers anyway. Until the first change, the file is as good.
    const auto owner = owning_council();
    return owner && owner->newest_epoch().number > 1 ? owner : std::nullopt;
}

void Deployment::check_file_against(const Council& council, const Epoch& newest) const {
    if (network.contracts.council.is_zero() || *is_file_checked_) return;
    if (network.epoch > newest.number)
        fail(Errc::bad_input, "the network file is of epoch {}, which the chain does not have", network.epoch);
    const auto planned = (network.epoch == newest.number ? newest : council.epoch(network.epoch)).as_planned;
    check_count("key parties", network.key_parties.size(), planned.size());
    check_count("coprocessors", network.coprocessors.size(), planned.coprocessors.size());
    if (!std::ranges::equal(network.key_parties, planned.parties, {}, {}, &KeyPartySeat::url) ||
        !std::ranges::equal(network.coprocessors, planned.coprocessors, {}, {}, &CoprocessorSeat::urls)) {
        fail(Errc::bad_input,
             "the network file's URLs are not those that the chain has for epoch {}; an operator changes its own with "
             "`bioeth committee move`",
             network.epoch);
    }
    *is_file_checked_ = true;
}

Epoch Deployment::epoch_in_file() const {
    const auto parties = key_party_signers();
    const auto [signers, threshold] = coprocessor_quorum();
    check_count("key parties", network.key_parties.size(), parties.size());
    check_count("coprocessors", network.coprocessors.size(), signers.size());
    const auto needed = Contract{rpc, "KMSVerifier", network.contracts.kms_verifier}.read("getThreshold").number();
    Committee committee{.tolerated = static_cast<unsigned>(needed / 2), .quorum = threshold};
    for (std::size_t i = 0; i < parties.size(); ++i)
        committee.parties.push_back({parties[i], {}, network.key_parties[i]});
    for (std::size_t i = 0; i < signers.size(); ++i)
        committee.coprocessors.push_back({signers[i], network.coprocessors[i]});
    return {.committee = committee, .as_planned = committee};
}

Epoch Deployment::newest_epoch() const {
    const auto followed = council_to_follow();
    if (!followed) return epoch_in_file();
    auto newest = followed->newest_epoch();
    check_file_against(*followed, newest);
    return newest;
}

Epoch Deployment::confirmed_epoch() const {
    auto newest = newest_epoch();
    if (newest.number == 1 || network.confirmations == 0) return newest;
    const auto block = confirmed_block();
    const auto followed = newest.block > block ? council_to_follow() : std::nullopt;
    return followed ? followed->epoch_at(block, std::move(newest)) : newest;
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
    const auto& registry = registries.of(dataset);
    (void)rpc.call(
        registry.call("checkStage", {dataset, static_cast<int>(Stage::created), static_cast<int>(Stage::uploading)}));
    if (!registry.read("getContributor", {dataset, contributor})["approved"].flag()) {
        throw protocol::registry_error(Reason::contributor_not_approved, {dataset, contributor});
    }
}

}  // namespace bioeth::protocol
