#pragma once

#include <string_view>

namespace bioeth::genomics {

// How sheets and registries say that they have no value.

/// As is_missing(), and also in words, such as "Not Reported". No id is likely to read so.
[[nodiscard]] bool is_unrecorded(std::string_view cell);
/// Whether the person would not give the value.
[[nodiscard]] bool is_withheld(std::string_view cell);
/// Either of the two, or a code such as REDCap's "NI", which among ids could be someone's initials.
[[nodiscard]] bool lacks_trait(std::string_view cell);

}  // namespace bioeth::genomics
