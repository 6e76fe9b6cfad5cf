#pragma once

#include "genomics/dictionary/dictionary.hpp"
#include "reading/findings.hpp"

namespace bioeth::genomics {

/// The genes of a GFF3, GTF or BED file that hold some variant of the dictionary, as Dictionary::genes() gives them.
/// Errc::bad_input if there is none, or the file is of another build.
[[nodiscard]] std::vector<Dictionary::Gene> read_genes(const fs::path& path, const Dictionary& dictionary,
                                                       reading::Findings& findings);

}  // namespace bioeth::genomics
