#pragma once

#include "coprocessor/follow/table_kind.hpp"

namespace bioeth::tiers {

// The coprocessor's half of the keyed tier: a slot means something else in each hospital's table, so each is asked in
// turn.

extern const coprocessor::TableKind kKeyedTables;
extern const coprocessor::TableKind kKeyedGenotypeTables;

}  // namespace bioeth::tiers
