#pragma once

#include "client/network/session.hpp"
#include "protocol/attestations.hpp"

namespace bioeth::tiers {

using protocol::kPackedContract;

[[nodiscard]] inline protocol::TableOwner owner_of(const client::Session& session, const protocol::DatasetId& dataset) {
    return {session.chain().beacon(kPackedContract).address(), dataset, session.address()};
}

[[nodiscard]] inline protocol::TableShape packed_shape(const client::Session& session,
                                                       const protocol::DatasetId& dataset) {
    return session.chain().table_shape(session.chain().beacon(kPackedContract).address(), dataset);
}

}  // namespace bioeth::tiers
