#pragma once

#include "genomics/dictionary/dictionary.hpp"
#include "reading/findings.hpp"
#include "reading/table.hpp"

// The lines of a counts table that say where its counts came from. With them, an upload of the table stops on whatever
// an upload of the cohort would.

namespace bioeth::genomics {

inline constexpr std::string_view kCountsFormat = "2";
/// In place of a dictionary's digest.
inline constexpr std::string_view kNoDictionary = "none";

/// The method, chromosomes and raised findings of `findings`, as comments.
[[nodiscard]] std::string origin_lines(const reading::Findings& findings);

/// Puts into `findings` what the table states, and what is amiss with that. `dictionary` is the one that it is read
/// against, which may be the table's own. Errc::bad_input for another build or an unknown format.
void read_origin(const reading::Table& table, const Dictionary& dictionary, bool has_own_dictionary,
                 reading::Findings& findings);

}  // namespace bioeth::genomics
