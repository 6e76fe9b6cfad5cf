#pragma once

#include "client/dataset/tier.hpp"
#include "coprocessor/follow/table_kind.hpp"

namespace bioeth::tiers {

/// Non-zero cells under hidden keys, so that any variant can be asked and no list of them is public.
[[nodiscard]] const client::Tier& keyed_tier();

/// The coprocessor's half: a slot means something else in each hospital's table, so each is asked in turn.
extern const coprocessor::TableKind kKeyedTables;

}  // namespace bioeth::tiers
