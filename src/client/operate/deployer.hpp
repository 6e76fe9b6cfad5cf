#pragma once

#include "client/dataset/tier.hpp"
#include "client/operate/installer.hpp"
#include "core/progress.hpp"
#include "protocol/deployment.hpp"

namespace bioeth::client {

/// Reason::chain_unsupported unless contracts see the same block numbers as the node's clients.
void check_chain_is_supported(const chain::Rpc& rpc);

struct NetworkPlan {
    chain::ChainId chain_id;
    Digest key_set;
    protocol::Epoch first;
    /// Who is offered the host contracts, if not the council.
    std::optional<chain::Address> host_owner = {};

    /// The same for two deployments only if they have the same operators.
    [[nodiscard]] Digest digest(const chain::Address& deployer) const;
};

struct Installation {
    /// With no beacons yet.
    protocol::ContractAddresses contracts;
    /// As Installer::install().
    Digest calls;
};

/// Zama's host contracts behind their proxies, the registry and the council.
[[nodiscard]] Installation install_network(const Installer& installer, const NetworkPlan& plan);
[[nodiscard]] chain::Address create_council(const Installer& installer, const protocol::ContractAddresses& contracts,
                                            const Digest& key_set, const protocol::Epoch& first);
/// `earlier` is the registry of a network of release 0.1.0, or zero.
[[nodiscard]] chain::Address create_registry(const Installer& installer, const chain::Address& earlier);
/// All of a new network. Its deployer owns nothing at any time.
[[nodiscard]] protocol::ContractAddresses deploy_contracts(const Transact& transact, const chain::Address& deployer,
                                                           const NetworkPlan& plan, Tiers tiers, const Notify& notify);

/// The tiers' contracts that a network lacks, or has only an older version of.
[[nodiscard]] std::vector<protocol::BeaconKind> lacking_beacons(const protocol::ContractAddresses& contracts,
                                                                Tiers tiers);
/// Deploys these, and adds them to `contracts`. It takes no right: a network's beacons are those that its file names.
void add_beacons(const Installer& installer, std::span<const protocol::BeaconKind> kinds,
                 protocol::ContractAddresses& contracts);
/// Whether add_beacons() of this release has made it.
[[nodiscard]] bool is_own_beacon(const protocol::BeaconEntry& beacon, const protocol::ContractAddresses& contracts,
                                 Tiers tiers);

}  // namespace bioeth::client
