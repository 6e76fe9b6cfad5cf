#include "genomics/people/pedigree.hpp"

#include "core/text.hpp"
#include "genomics/people/id_columns.hpp"
#include "genomics/people/sheet_key.hpp"
#include "genomics/people/sheet_rows.hpp"

namespace bioeth::genomics {
namespace {

/// A header whose word for the sample is unknown. Further columns would go unread, so it may have none.
bool is_pedigree_heading(const std::vector<std::string_view>& cells) {
    return cells.size() == kPedigreeColumns && is_one_of(keyword(cells[2]), kParentColumn) &&
           is_one_of(keyword(cells[4]), {"sex", "gender"});
}

/// Visits the names and the cell for sex of each row.
void for_each_pedigree_row(reading::Table& table, const std::function<void(const RowNames&, std::string_view)>& visit) {
    bool has_rows = false;
    bool has_sexes = false;
    for (table.rewind(); table.next();) {
        if (table.cells().front().starts_with('#')) continue;
        const auto cells = pedigree_cells(table);
        const bool has_sex = cells.size() >= kPedigreeColumns && (sex_in_cell(cells[4]) || is_karyotype(cells[4]));
        if (!has_sex && !has_pedigree_codes(cells)) {
            // A row of many cells is the header of some other table, not a title.
            if (!has_rows && (table.cells().size() < kPedigreeColumns || is_pedigree_heading(cells))) continue;
            table.fail_here(
                "this is neither a PED row (family, sample, father, mother, sex, phenotype) nor a header with the "
                "column sample and one of person, sex, age and phenotype");
        }
        has_rows = true;
        has_sexes = has_sexes || has_sex;
        visit({{table.used(cells[1])}, table.used(cells[0])}, cells[4]);
    }
    if (!has_sexes) {
        fail(Errc::bad_input,
             "{} is no PED file or Phenopacket, and has no header with the column sample and one of person, sex, age "
             "and phenotype",
             table.name());
    }
}

}  // namespace

std::vector<std::string_view> pedigree_cells(const reading::Table& table) {
    if (table.cells().size() >= kPedigreeColumns) return table.cells();
    std::vector<std::string_view> cells;
    for (const auto& cell : table.cells()) std::ranges::copy(words(cell), std::back_inserter(cells));
    return cells;
}

bool has_pedigree_codes(const std::vector<std::string_view>& cells) {
    return cells.size() >= kPedigreeColumns &&
           (cells[2] == "0" || is_one_of(lower(cells[5]), {"0", "1", "2", "-9", "na", ".", "affected", "unaffected"}));
}

People read_pedigree(reading::Table& table, const CellLayout& layout, const SampleIndex& cohort,
                     reading::Findings& findings) {
    SheetKeyChoice keys{1, cohort};
    for_each_pedigree_row(table, [&keys](const RowNames& names, std::string_view) { keys.add(names); });
    if (layout.has(Filter::age)) report_lack(table, "age", findings);
    if (layout.has(Filter::phenotype)) report_lack(table, "phenotype", findings);

    const auto key = keys.best();
    RowJoiner joiner{table, cohort, findings};
    for_each_pedigree_row(table, [&](const RowNames& names, std::string_view code) {
        const auto sex = sex_in_cell(code);
        if (!sex) findings.count_row(kOtherPedigreeSex, table);
        joiner.add({.name = key.name_in(names, cohort),
                    .family = std::string{names.family},
                    .traits = {sex.value_or(Sex::unknown)}});
    });
    return std::move(joiner).finish();
}

}  // namespace bioeth::genomics
