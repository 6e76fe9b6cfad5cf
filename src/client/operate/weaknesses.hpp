#pragma once

#include "client/dataset/tier.hpp"

// What would let one party open a network's counts. Each is said in words that complete "one party could open this
// network, since", and that stay the same for as long as the weakness does.

namespace bioeth::client {

[[nodiscard]] std::optional<std::string> weakness_of(const protocol::Quorum& coprocessors);
[[nodiscard]] std::string weakness_of_owner(const chain::Address& owner);
/// Of the host contracts' owner, of the code, of the council's first epoch, and of today's coprocessors. It reads only
/// the chain's present state.
[[nodiscard]] std::vector<std::string> weaknesses_of(const protocol::Deployment& chain, Tiers tiers);

}  // namespace bioeth::client
