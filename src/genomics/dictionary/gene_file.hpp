#pragma once

#include "genomics/dictionary/dictionary.hpp"
#include "reading/findings.hpp"

namespace bioeth::genomics {

/// The genes of a FeatureFile or a RegionTable that hold some variant of the dictionary, as Dictionary::genes() gives
/// them. Errc::bad_input if there is none, the file is of another build, or it leaves a variant's gene in doubt.
[[nodiscard]] std::vector<Dictionary::Gene> read_genes(const fs::path& path, const Dictionary& dictionary,
                                                       reading::Findings& findings);

}  // namespace bioeth::genomics
