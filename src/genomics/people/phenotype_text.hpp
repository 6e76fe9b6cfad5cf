#pragma once

#include <set>

#include "reading/table.hpp"

namespace bioeth::genomics {

struct ListedTerms {
    /// Those that the person has.
    std::set<std::string> terms;
    /// Whether others were marked as absent or uncertain.
    bool has_denied = false;
};

/// Reads a cell of the current row: term ids, their labels, and notes such as "(absent)". A label alone, or a negation
/// whose reach is unclear, is Errc::bad_input.
[[nodiscard]] ListedTerms read_phenotype_text(const reading::Table& table, std::string_view cell);

/// Whether a cell has a term's id, even a malformed one, as against labels alone.
[[nodiscard]] bool has_term_id(std::string_view cell);
/// Whether a cell of labels alone seems to negate or doubt one.
[[nodiscard]] bool may_deny_label(const reading::Table& table, std::string_view cell);

// Both take a keyword().
[[nodiscard]] bool is_denial(std::string_view word);
/// Whether it says that a finding is in doubt, or is a relative's.
[[nodiscard]] bool is_hedge(std::string_view word);

}  // namespace bioeth::genomics
