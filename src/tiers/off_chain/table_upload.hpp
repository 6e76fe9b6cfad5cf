#pragma once

#include "client/session.hpp"

namespace bioeth::tiers {

/// Has the coprocessors attest the pieces that they have verified, and puts the table's digest on chain.
chain::Receipt submit_table(const client::Session& session, const protocol::TableOwner& owner,
                            const std::vector<Digest>& pieces);

}  // namespace bioeth::tiers
