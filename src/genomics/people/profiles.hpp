#pragma once

#include "genomics/people/people.hpp"

namespace bioeth::genomics {

/// The offsets, within any marker's cells, that one person counts under.
using Profile = std::vector<std::uint32_t>;

/// The profile of each person, from their entry in the file `people` and an OBO ontology. Someone whose entry is null
/// counts under "any" and "unknown".
[[nodiscard]] std::vector<Profile> profiles_of(const std::vector<const Person*>& entries, const CellLayout& layout,
                                               const std::optional<fs::path>& people,
                                               const std::optional<fs::path>& ontology, reading::Findings& findings);

}  // namespace bioeth::genomics
