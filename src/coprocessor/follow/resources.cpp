#include "coprocessor/follow/resources.hpp"

#include "coprocessor/store/schema.hpp"
#include "core/reason.hpp"

namespace bioeth::coprocessor {
namespace {

std::map<chain::Address, const TableKind*> deployed_kinds(const protocol::Deployment& deployment,
                                                          const TableKinds& kinds) {
    std::map<chain::Address, const TableKind*> deployed;
    for (const auto* kind : kinds) {
        if (deployment.beacons.contains(kind->contract)) deployed[deployment.beacon(kind->contract).address()] = kind;
    }
    return deployed;
}

}  // namespace

Resources::Resources(protocol::Network network, const TableKinds& kinds, CoprocessorOptions chosen)
    : options{std::move(chosen)}, deployment{std::move(network)}, table_kinds{deployed_kinds(deployment, kinds)} {
    deployment.check_chain();
    const auto& described = deployment.network;
    prepare_schema(*database, chain::abi_encode("(uint256,address,bytes32)",
                                                {number_of(described.chain_id), described.contracts.acl,
                                                 deployment.key_manifest_digest()}));
}

const TableKind& Resources::table_kind_of(const chain::Address& contract) const {
    const auto found = table_kinds.find(contract);
    if (found == table_kinds.end()) fail(Reason::not_table_owner, checksummed(contract));
    return *found->second;
}

bool Resources::is_kept_on_chain(const protocol::Handle& input) const {
    return std::ranges::any_of(contracts.all(), [&](const chain::Address& contract) {
        // A contract with tables keeps no input.
        return !table_kinds.contains(contract) && deployment.acl.read("persistAllowed", {input, contract}).flag();
    });
}

DatasetState Resources::read_dataset(const protocol::DatasetId& dataset, chain::BlockNumber at) const {
    const auto record = deployment.registry.read("getDataset", {dataset}, at);
    return {dataset,
            static_cast<protocol::Stage>(record["stage"].number()),
            record["beacon"].as<chain::Address>(),
            record["manifest"]["dictionaryDigest"].as<Digest>(),
            record["manifest"]["layoutDigest"].as<Digest>(),
            options.policy.standing_of(record["coordinator"].as<chain::Address>()),
            static_cast<std::uint32_t>(record["rules"]["floor"].number()),
            record["rules"]["maxPeople"].number(),
            record["rules"]["noiseBound"].number(),
            record["rules"]["minContributors"].number()};
}

}  // namespace bioeth::coprocessor
