#pragma once

#include "genomics/dictionary/criteria.hpp"
#include "genomics/dictionary/dictionary.hpp"
#include "reading/findings.hpp"

namespace bioeth::genomics {

struct PanelRequest {
    /// VCF, BCF, .bim, .pvar, PGS Catalog scoring files, and lists or tables of variants, in any mixture.
    std::vector<fs::path> files;
    DictionaryInfo info;
    /// A FASTA file to check REF against and to left-align indels by.
    std::optional<fs::path> reference;
    /// A BED file to cut the panel to.
    std::optional<fs::path> regions;
    PanelCriteria criteria;
    /// GFF3, GTF, or BED or another table with names.
    std::optional<fs::path> genes;
    /// For a list of questions: as Naming::panel.
    const Dictionary* asked = nullptr;
};

/// The dictionary of every variant in the files. Each row that is left out is counted in `findings`, by its reason,
/// also when this fails with Errc::bad_input.
[[nodiscard]] Dictionary build_dictionary(const PanelRequest& request, reading::Findings& findings);

}  // namespace bioeth::genomics
