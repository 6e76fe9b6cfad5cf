#pragma once

#include "chain/sender.hpp"
#include "client/dataset/tier.hpp"
#include "core/progress.hpp"
#include "protocol/deployment.hpp"

namespace bioeth::client {

/// Sees one transaction through, and gives the address of the contract that it creates, if any.
using Transact = std::function<std::optional<chain::Address>(const chain::Call&)>;

/// Keeps no journal. It refers to `sender`.
[[nodiscard]] Transact sending_by(const chain::Sender& sender);

/// Reason::chain_unsupported unless contracts see the same block numbers as the node's clients.
void check_chain_is_supported(const chain::Rpc& rpc);

/// Deploys an embedded contract. The keys of `peers` are placeholders in its bytecode, and the values replace them.
chain::Address deploy_contract(const Transact& transact, const std::string& name,
                               std::vector<chain::AbiValue> arguments = {},
                               const std::map<chain::Address, chain::Address>& peers = {});

struct NetworkPlan {
    Digest key_set;
    protocol::Quorum coprocessors;
    protocol::Quorum key_parties;

    /// The same for two deployments only if they take the same steps.
    [[nodiscard]] Digest digest(chain::ChainId chain, const chain::Address& deployer) const;
};

/// Deploys Zama's host contracts behind their proxies, and then ours, by ordinary transactions. `owner` sends them,
/// and owns the host contracts.
[[nodiscard]] protocol::ContractAddresses deploy_contracts(const Transact& transact, const chain::Address& owner,
                                                           chain::ChainId chain, const NetworkPlan& plan, Tiers tiers,
                                                           const Notify& notify);

/// The tiers' contracts that a network lacks, or has only an older version of.
[[nodiscard]] std::vector<protocol::BeaconKind> lacking_beacons(const protocol::ContractAddresses& contracts,
                                                                Tiers tiers);
/// Deploys these, and adds them to `contracts`. It takes no right: a network's beacons are those that its file names.
void add_beacons(const Transact& transact, std::span<const protocol::BeaconKind> kinds,
                 protocol::ContractAddresses& contracts);

}  // namespace bioeth::client
