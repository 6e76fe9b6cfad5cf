#pragma once

#include "client/dataset/tier.hpp"

namespace bioeth::tiers {

/// Has the coprocessors attest the pieces that they have verified, and the roster with them, and puts the digest of
/// both on chain.
chain::Receipt submit_table(const client::Session& session, const protocol::TableOwner& owner,
                            const std::vector<Digest>& pieces, const client::UploadOptions& options);

}  // namespace bioeth::tiers
