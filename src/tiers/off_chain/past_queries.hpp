#pragma once

#include "client/dataset/dataset.hpp"

namespace bioeth::tiers {

inline constexpr std::string_view kAnswered = "PackedQueryAnswered";

struct PastQuery {
    protocol::DatasetId dataset;
    protocol::Handle result;
};

/// This account's query of a TableBeacon. Without `only`, the newest thousand datasets are searched.
[[nodiscard]] std::optional<PastQuery> find_own_query(const client::Session& session, const protocol::Beacon& beacon,
                                                      std::uint64_t query_id, const client::Dataset* only);

}  // namespace bioeth::tiers
