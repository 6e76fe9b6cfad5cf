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

Digest key_set_of(const protocol::Deployment& deployment) {
    deployment.check_chain();
    return deployment.key_set_id();
}

}  // namespace

ChainView::ChainView(protocol::Network network, const TableKinds& kinds, Policy chosen)
    : policy{std::move(chosen)},
      deployment{std::move(network)},
      key_set{key_set_of(deployment)},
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

bool ChainView::is_kept_on_chain(const protocol::Handle& input) const {
    return std::ranges::any_of(contracts.all(), [&](const chain::Address& contract) {
        // A contract with tables keeps no input.
        return !table_kinds.contains(contract) && deployment.acl.read("persistAllowed", {input, contract}).flag();
    });
}

DatasetState ChainView::read_dataset(const protocol::DatasetId& dataset, chain::BlockNumber at) const {
    const auto record = deployment.registry.read("getDataset", {dataset}, at);
    return {dataset,
            static_cast<protocol::Stage>(record["stage"].number()),
            record["beacon"].as<chain::Address>(),
            record["manifest"]["dictionaryDigest"].as<Digest>(),
            record["manifest"]["layoutDigest"].as<Digest>(),
            policy.standing_of(record["coordinator"].as<chain::Address>()),
            static_cast<std::uint32_t>(record["rules"]["floor"].number()),
            record["rules"]["maxPeople"].number(),
            record["rules"]["noiseBound"].number(),
            record["rules"]["minContributors"].number()};
}

}  // namespace bioeth::coprocessor
