#pragma once

#include "genomics/people/people.hpp"
#include "reading/table.hpp"

namespace bioeth::genomics {

/// Family, sample, father, mother, sex and phenotype.
inline constexpr std::size_t kPedigreeColumns = 6;

/// The current row's cells. A pedigree without a header may have tabs, spaces or both between them.
[[nodiscard]] std::vector<std::string_view> pedigree_cells(const reading::Table& table);
/// Whether the father or the phenotype is written as pedigrees do, whatever stands for the sex.
[[nodiscard]] bool has_pedigree_codes(const std::vector<std::string_view>& cells);

/// Reads a PED or FAM file by the order of its columns, as read_people() does.
[[nodiscard]] People read_pedigree(reading::Table& table, const CellLayout& layout, const SampleIndex& cohort,
                                   reading::Findings& findings);

}  // namespace bioeth::genomics
