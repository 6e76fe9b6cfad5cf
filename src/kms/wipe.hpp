#pragma once

#include "core/files.hpp"

namespace bioeth::kms {

// Each takes the file's name away first, so a crash never leaves half a secret under it, and then writes zeros over
// its content. A disk that copies on write may keep that all the same.

/// Does nothing if there is no such file.
void wipe(const fs::path& file);
/// Leaves `content` in its place, for the owner alone.
void replace_secret(const fs::path& file, ByteView content);

}  // namespace bioeth::kms
