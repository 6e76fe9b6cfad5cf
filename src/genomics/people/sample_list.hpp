#pragma once

#include "core/files.hpp"
#include "genomics/people/list_line.hpp"
#include "reading/findings.hpp"

namespace bioeth::genomics {

/// Takes a name and the number of its line.
using ListVisitor = std::function<void(const ListedName&, std::uint64_t)>;

/// Reads one name a line, PLINK's FID and IID, a .fam file, or a table with a column of names. A note may follow a
/// name. A column of consent or withdrawal takes rows off the list. Fails with Errc::bad_input, never quoting a name.
void read_sample_list(const fs::path& path, ListPurpose purpose, const NameFinder& names, const ListVisitor& visit,
                      reading::Findings& findings);

}  // namespace bioeth::genomics
