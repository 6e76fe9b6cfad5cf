#include "genomics/people/people.hpp"

#include "core/text.hpp"
#include "genomics/people/answers.hpp"
#include "genomics/people/id_columns.hpp"
#include "genomics/people/phenopacket.hpp"
#include "genomics/people/sheet_rows.hpp"
#include "reading/document.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

/// Family, sample, father, mother, sex and phenotype.
constexpr std::size_t kPedigreeColumns = 6;

/// The most trusted first.
std::vector<std::size_t> id_columns(const reading::Table& table) {
    std::vector<std::size_t> columns;
    for (const auto name : kSampleColumn) {
        if (const auto column = table.column({name})) columns.push_back(*column);
    }
    return columns;
}

bool is_sheet_header(const reading::Header& header) {
    const auto ids = std::ranges::count_if(kSampleColumn, [&](auto name) { return header.has({name}); });
    // With spaces, "Patient sample list" would pass.
    return ids > 0 && (TraitColumns::are_in(header) ||
                       (ids > 1 && (!header.is_spaced() || std::cmp_equal(ids, header.keywords().size()))));
}

class SheetReader {
public:
    SheetReader(reading::Table& table, const CellLayout& layout, const SampleIndex& cohort, reading::Findings& findings)
        : table_{table},
          cohort_{cohort},
          findings_{findings},
          choice_{table},
          ids_{id_columns(table)},
          family_{table.column(kFamilyColumn)},
          person_{choice_.take(kPersonColumn)},
          traits_{table, choice_, layout, findings},
          consent_{table.header()},
          has_terms_{PhenotypeColumns::are_in(table.header())} {}

    People read() && {
        std::vector<SheetRow> rows;
        while (table_.next()) rows.push_back(read_row());
        traits_.check_coding_of_all(table_);
        const auto key = best_key(rows, cohort_);
        // A column that names the samples says nothing more of whose they are.
        if (person_ == ids_[key.name]) {
            for (auto& row : rows) row.person.clear();
        }
        report_columns(key);
        return join_rows(rows, key, table_.name(), cohort_, findings_);
    }

private:
    SheetRow read_row() {
        SheetRow row{.line = table_.line(), .family = std::string{table_.cell(family_)}};
        for (const auto column : ids_) row.names.emplace_back(table_.cell(column));
        if (!is_missing(table_.cell(person_))) row.person = table_.cell(person_);
        // Beside phenotypes, "excluded" is about them.
        const auto objection = consent_.plain_objection(table_);
        if (objection && !(has_terms_ && table_.header().keywords()[*objection].starts_with("exclude"))) {
            row.objection = table_.title(*objection);
        }
        traits_.check_coding(table_);
        try {
            row.traits = traits_.read(table_, findings_);
        } catch (const Error& error) {
            row.fault = error.what();
        }
        return row;
    }

    void report_columns(SheetKey key) {
        choice_.use(ids_[key.name]);
        if (key.with_family && family_) choice_.use(*family_);
        for (const auto column : ids_) choice_.pass_over(column, ids_[key.name]);
        choice_.report(findings_);
        // A case is a patient in some pipelines, and a family in others.
        const auto link = table_.header().find({"caseid", "duplicateof", "replicateof", "sameas"});
        if (!link || person_) return;
        findings_.warnings.push_back(
            fmt::format("the column '{}' of {} may say that several samples are one person, but each counts alone; "
                        "give the sheet a column 'person'",
                        printable(table_.title(*link)), table_.name()));
        findings_.raise(reading::Finding::repeated_person, "a person with several samples may count twice");
    }

    reading::Table& table_;
    const SampleIndex& cohort_;
    reading::Findings& findings_;
    reading::ColumnChoice choice_;
    std::vector<std::size_t> ids_;
    std::optional<std::size_t> family_, person_;
    TraitColumns traits_;
    ConsentColumns consent_;
    bool has_terms_;
};

/// A pedigree without a header may have tabs, spaces or both between its cells.
std::vector<std::string_view> pedigree_cells(const reading::Table& table) {
    if (table.cells().size() >= kPedigreeColumns) return table.cells();
    std::vector<std::string_view> cells;
    for (const auto& cell : table.cells()) std::ranges::copy(words(cell), std::back_inserter(cells));
    return cells;
}

People read_pedigree(reading::Table& table, const CellLayout& layout, const SampleIndex& cohort,
                     reading::Findings& findings) {
    std::vector<SheetRow> rows;
    while (table.next()) {
        if (table.cells().front().starts_with('#')) continue;
        const auto cells = pedigree_cells(table);
        const auto sex = cells.size() >= kPedigreeColumns ? sex_in_cell(cells[4]) : std::nullopt;
        if (!sex) {
            // A row of many cells is the header of some other table, not a title.
            if (rows.empty() && table.cells().size() < kPedigreeColumns) continue;
            table.fail_here(
                "this is neither a PED row (family, sample, father, mother, sex, phenotype) nor a header with the "
                "column sample and one of person, sex, age and phenotype");
        }
        rows.push_back({.line = table.line(),
                        .names = {std::string{table.used(cells[1])}},
                        .family = std::string{table.used(cells[0])},
                        .traits = {*sex}});
    }
    if (rows.empty()) {
        fail(Errc::bad_input,
             "{} is no PED file or Phenopacket, and has no header with the column sample and one of person, sex, age "
             "and phenotype",
             table.name());
    }
    if (layout.has(Filter::age)) report_lack(table, "age", findings);
    if (layout.has(Filter::phenotype)) report_lack(table, "phenotype", findings);
    return join_rows(rows, best_key(rows, cohort), table.name(), cohort, findings);
}

}  // namespace

People read_people(const fs::path& path, const CellLayout& layout, reading::Findings& findings,
                   const SampleIndex& cohort) {
    std::error_code ignored;
    if (fs::is_directory(path, ignored)) return read_phenopacket_folder(path, findings);
    reading::InputFile file{path};
    if (reading::is_document(file)) return read_phenopacket_file(std::move(file), findings);
    auto table = reading::Table::open(std::move(file), is_sheet_header, reading::limits::kSheet);
    if (!table.has_header()) return read_pedigree(table, layout, cohort, findings);
    return SheetReader{table, layout, cohort, findings}.read();
}

}  // namespace bioeth::genomics
