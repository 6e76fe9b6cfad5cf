#pragma once

#include <string>
#include <vector>

namespace bioeth::gateway {

/// An item for each variant of text that was pasted from a list, a table or a VCF. Headings are left out, and any other
/// line that is not understood is an item as it stands. Errc::bad_input for headings that would change a row's meaning.
[[nodiscard]] std::vector<std::string> split_pasted_list(std::string_view text);

}  // namespace bioeth::gateway
