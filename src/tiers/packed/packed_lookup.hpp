#pragma once

#include "coprocessor/follow/table_kind.hpp"

namespace bioeth::tiers {

/// The coprocessor's half of the packed tier: one sum of all hospitals' tables, in which an index picks a cell.
extern const coprocessor::TableKind kPackedTables;
extern const coprocessor::TableKind kGenotypeTables;

}  // namespace bioeth::tiers
