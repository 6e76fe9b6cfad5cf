#pragma once

#include "genomics/people/name_finder.hpp"
#include "reading/table.hpp"

namespace bioeth::genomics {

/// One line of a --keep or --remove file.
struct ListedName {
    /// As NameFinder knows it if `is_known`, and else as the line gives it.
    std::string name;
    bool is_known = false;
    /// What follows the name, such as a reason or a date.
    std::string note;
    /// Other parts of the line that might be meant as names.
    std::vector<std::string> mentions;
    /// Whether the FID is itself a sample's name.
    bool has_rival = false;
    /// A lone "patient" may be a heading as well as a name.
    bool may_be_heading = false;
};

/// Reads the current row of a list without a header: a name, or FID and IID, and then any note. Only the cohort's
/// names can tell "S3 duplicate" from "F1 S3".
[[nodiscard]] ListedName name_in_bare_row(const reading::Table& table, const NameFinder& names);
/// Reads a cell under a heading such as "sample": a name, and then any note. `family` may be empty.
[[nodiscard]] ListedName name_in_cell(std::string_view family, std::string_view cell, const NameFinder& names);
/// The words of a text, except one that it only refers to, as in "duplicate of S1".
[[nodiscard]] std::vector<std::string> mentions_in(std::string_view text);

}  // namespace bioeth::genomics
