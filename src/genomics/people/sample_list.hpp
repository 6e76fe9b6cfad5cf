#pragma once

#include "core/files.hpp"
#include "reading/findings.hpp"

namespace bioeth::genomics {

/// One line of a --keep or --remove file.
struct ListedName {
    std::string name;
    /// The FID, if there is one.
    std::string family;
    /// The line, if it is FID and IID but may as well be one name with a space.
    std::string line;
    /// A lone "patient" may be a heading as well as a name.
    bool may_be_heading = false;

    auto operator<=>(const ListedName&) const = default;
};

enum class ListPurpose { keep, remove };

/// Reads one name a line, PLINK's FID and IID, a .fam file, or a table with a column of names. A column of consent or
/// withdrawal takes rows off the list. The result has no repeats. Fails with Errc::bad_input, never quoting a name.
[[nodiscard]] std::vector<ListedName> read_sample_list(const fs::path& path, ListPurpose purpose,
                                                       reading::Findings& findings);

}  // namespace bioeth::genomics
