#pragma once

#include "core/json.hpp"
#include "reading/input_file.hpp"

namespace bioeth::reading {

/// Whether the file is JSON or YAML, as against a table.
[[nodiscard]] bool is_document(InputFile& file);

/// Reads JSON or YAML of up to `limit` bytes. YAML gives a list of its documents, whose numbers stay text, so that an
/// id keeps its leading zeros. Fails with Errc::bad_input, never quoting the file.
[[nodiscard]] Json read_document(InputFile file, std::size_t limit);

}  // namespace bioeth::reading
