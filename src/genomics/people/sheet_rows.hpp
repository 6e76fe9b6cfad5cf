#pragma once

#include "genomics/people/people.hpp"
#include "genomics/people/trait_columns.hpp"

namespace bioeth::genomics {

/// One row of a sample sheet or pedigree.
struct SheetRow {
    std::uint64_t line = 0;
    /// One for each column that may name the sample.
    std::vector<std::string> names;
    std::string family;
    /// Empty if the sheet does not say whose the sample is.
    std::string person;
    Traits traits;
    /// Why its traits could not be read, with file and line.
    std::string fault;
    /// The heading of a column by which the person does not take part.
    std::string objection;
};

/// How rows name their samples.
struct SheetKey {
    /// An index into SheetRow::names.
    std::size_t name = 0;
    /// As FID_IID.
    bool with_family = false;
};

/// The key that finds the most samples of `cohort`. Of columns that find as many, it is the first.
[[nodiscard]] SheetKey best_key(const std::vector<SheetRow>& rows, const SampleIndex& cohort);

/// Joins the rows of each sample, and then those of each person. Rows that disagree are Errc::bad_input, and so is a
/// row's fault, unless it is about nobody in `cohort`.
[[nodiscard]] People join_rows(const std::vector<SheetRow>& rows, SheetKey key, const std::string& file,
                               const SampleIndex& cohort, reading::Findings& findings);

}  // namespace bioeth::genomics
