#pragma once

#include <set>

#include "core/reason.hpp"
#include "protocol/network.hpp"

namespace bioeth::service {

/// The contracts that a service works for: the network's beacons, and those that its operator names. Anyone can deploy
/// a contract that calls the host contracts, so their events and permissions alone entitle to nothing.
class ServedContracts {
public:
    ServedContracts(const protocol::Network& network, std::set<chain::Address> named) : all_{std::move(named)} {
        for (const auto& beacon : network.contracts.beacons) all_.insert(beacon.address);
    }

    [[nodiscard]] const std::set<chain::Address>& all() const { return all_; }
    void require(const chain::Address& contract) const {
        if (!all_.contains(contract)) fail(Reason::contract_not_served, checksummed(contract));
    }

private:
    std::set<chain::Address> all_;
};

}  // namespace bioeth::service
