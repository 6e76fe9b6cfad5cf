#include "coprocessor/follow/chain_view.hpp"

#include "core/reason.hpp"

namespace bioeth::coprocessor {
namespace {

std::map<chain::Address, const TableKind*> deployed_kinds(const protocol::Deployment& deployment,
                                                          const TableKinds& kinds) {
    std::map<chain::Address, const TableKind*> deployed;
    for (const auto* kind : kinds) {
        for (const auto& [address, beacon] : deployment.beacons) {
            if (beacon.kind.contract == kind->contract) deployed[address] = kind;
        }
    }
    return deployed;
}

}  // namespace

void DatasetState::require_open_to_questions() const {
    if (version.is_stopped()) fail(Reason::hospital_withdrew);
    if (is_replaced()) fail(Reason::version_replaced);
}

ChainView::ChainView(protocol::Network network, const protocol::KeyFolder& keys, const TableKinds& kinds, Policy chosen)
    : policy{std::move(chosen)},
      deployment{std::move(network)},
      key_set{deployment.checked_key_set_id()},
      manifest{keys.manifest_of(key_set)},
      table_kinds{deployed_kinds(deployment, kinds)} {}

Bytes ChainView::identity() const {
    const auto& network = deployment.network;
    return chain::abi_encode("(uint256,address,bytes32)",
                             {number_of(network.chain_id), network.contracts.acl, key_set});
}

const TableKind& ChainView::table_kind_of(const chain::Address& contract) const {
    const auto found = table_kinds.find(contract);
    if (found == table_kinds.end()) fail(Reason::not_table_owner, checksummed(contract));
    return *found->second;
}

std::vector<Digest> ChainView::names_of_tables(const chain::Address& contract, const protocol::DatasetId& dataset,
                                               const protocol::TableShape& shape) const {
    if (table_kind_of(contract).is_summed()) return {name_of_sum(shape)};
    auto names = deployment.beacon_at(contract).read("getUploads", {dataset})["digests"].as_list<Digest>();
    for (auto& name : names) name = name_of_table(shape, name);
    return names;
}

bool ChainView::is_kept_on_chain(const protocol::Handle& input) const {
    return std::ranges::any_of(contracts.all(), [&](const chain::Address& contract) {
        // A contract with tables keeps no input.
        return !table_kinds.contains(contract) && deployment.acl.read("persistAllowed", {input, contract}).flag();
    });
}

DatasetState ChainView::read_dataset(const protocol::DatasetId& dataset, chain::BlockNumber at) const {
    auto [record, version] = deployment.registries.read(dataset, at);
    return {dataset,
            static_cast<protocol::Stage>(record["stage"].number()),
            record["beacon"].as<chain::Address>(),
            record["manifest"]["dictionaryDigest"].as<Digest>(),
            record["manifest"]["layoutDigest"].as<Digest>(),
            policy.standing_of(record["coordinator"].as<chain::Address>()),
            static_cast<std::uint32_t>(record["rules"]["floor"].number()),
            record["rules"]["maxPeople"].number(),
            record["rules"]["noiseBound"].number(),
            record["rules"]["minContributors"].number(),
            record["completeContributors"].number(),
            std::move(version)};
}

Digest ChainView::commitment_to(const chain::Address& contract, const protocol::DatasetId& dataset,
                                const chain::AbiValue& uploads) const {
    // Two versions may have the same tables.
    if (!deployment.beacon_at(contract).kind.has(protocol::Feature::versions))
        return keccak256(chain::abi_encode("(address[],bytes32[])", uploads.items()));
    return keccak256(
        chain::abi_encode("(bytes32,address[],bytes32[])", {dataset, uploads["contributors"], uploads["digests"]}));
}

}  // namespace bioeth::coprocessor
