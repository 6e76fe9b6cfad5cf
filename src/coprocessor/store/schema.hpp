#pragma once

#include "coprocessor/store/database.hpp"

namespace bioeth::coprocessor {

/// Creates the tables in an empty database, and brings an older one up to date, whole or not at all.
/// Errc::bad_input for one of a newer version, or of another network.
void prepare_schema(Database& database, ByteView network_identity);

}  // namespace bioeth::coprocessor
