#pragma once

#include <functional>

#include "genomics/cohort/counting.hpp"
#include "genomics/cohort/counts_origin.hpp"
#include "genomics/variants/reference.hpp"
#include "reading/table.hpp"

namespace bioeth::genomics {

/// One cell's numbers, as a row of the table has them.
struct CountRow {
    /// Of a marker or a gene.
    std::uint32_t position;
    std::uint32_t offset;
    /// By GenotypeNumber. Without genotypes, and for a gene, all but the first are 0.
    std::array<std::uint64_t, kGenotypeNumbers> numbers;
};

/// Visits each cell that has a number other than 0.
template <typename Visit>
void for_each_row(const Counts& counts, const CellLayout& layout, Visit visit) {
    const std::uint64_t width = layout.numbers_per_cell();
    const auto cells = layout.cells_per_marker();
    for (auto count = counts.cells.begin(); count != counts.cells.end();) {
        const auto cell = width == 1 ? count->cell : count->cell / kGenotypeNumbers;
        CountRow row{static_cast<std::uint32_t>(cell / cells), static_cast<std::uint32_t>(cell % cells), {}};
        for (; count != counts.cells.end() && count->cell < (cell + 1) * width; ++count)
            row.numbers[count->cell - cell * width] = count->carriers;
        visit(row);
    }
}

/// Whether counts are of a panel's variants, or of every variant that the hospital has.
enum class CountedVariants { panel, everything };

/// Gives the table of `bioeth count` to `write`, in large pieces. `findings` are those of the counting.
/// docs/files.md describes it.
void write_counts_table(const Counts& counts, const Dictionary& dictionary, const CellLayout& layout,
                        const reading::Findings& findings, const std::function<void(std::string_view)>& write,
                        CountedVariants counted = CountedVariants::panel);
/// As above, to a file that appears whole or not at all, for its owner alone.
void save_counts_table(const Counts& counts, const Dictionary& dictionary, const CellLayout& layout,
                       const reading::Findings& findings, const fs::path& path,
                       CountedVariants counted = CountedVariants::panel);

/// Reads such a table, or a spreadsheet with the columns variant and count. A count that is negative, fractional,
/// repeated, too large or at odds with the others is Errc::bad_input.
[[nodiscard]] Counts read_counts_table(reading::InputFile file, const CountRequest& request,
                                       const Dictionary& dictionary, const CellLayout& layout,
                                       reading::Findings& findings);

/// Visits the variant of each row of such a table, and leaves most faults to read_counts_table().
void for_each_counted_variant(reading::InputFile file, const std::string& build, Reference* reference,
                              const std::function<void(Variant&, const reading::Table&)>& visit);

/// The selection's sex, age band and phenotype as the table spells them, with "any" for a part left out.
[[nodiscard]] std::array<std::string, 3> describe(const Selection& selection);

}  // namespace bioeth::genomics
