#pragma once

#include <memory>

#include "sql/connection.hpp"

namespace bioeth::sql {

/// Makes the file if it is not there. It waits up to a minute for another connection's write.
[[nodiscard]] std::unique_ptr<Connection> open_sqlite(const std::string& path);

}  // namespace bioeth::sql
