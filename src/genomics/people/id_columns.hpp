#pragma once

#include "reading/table.hpp"

namespace bioeth::genomics {

// The headings under which sheets and lists name samples, people and families.

/// Most headings of a person are among them, since a cohort may name its samples so.
extern const reading::ColumnNames kSampleColumn;
extern const reading::ColumnNames kPersonColumn;
extern const reading::ColumnNames kFamilyColumn;
/// Columns that only a pedigree has. A birth cohort has one for the mother too.
extern const reading::ColumnNames kParentColumn;

/// Those of kSampleColumn, the most trusted first.
[[nodiscard]] std::vector<std::size_t> id_columns(const reading::Table& table);

/// FID_IID, as PLINK names the samples of a VCF that it writes.
[[nodiscard]] std::string joined_name(std::string_view family, std::string_view name);

}  // namespace bioeth::genomics
