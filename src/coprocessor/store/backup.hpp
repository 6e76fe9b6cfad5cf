#pragma once

#include <optional>

#include "core/files.hpp"

// For a store in SQLite. PostgreSQL has tools of its own.

namespace bioeth::coprocessor {

/// In the service's home, unless --database names another.
inline constexpr std::string_view kStoreFile = "coprocessor.sqlite";

/// Copies the store as it is at one moment, while its service goes on writing. The copy appears whole or not at all,
/// and never over another file.
void back_up_store(const fs::path& store, const fs::path& backup);

/// Refuses while a service has the store open. Gives where the earlier store now lies, if there was one.
std::optional<fs::path> restore_store(const fs::path& backup, const fs::path& store);

}  // namespace bioeth::coprocessor
