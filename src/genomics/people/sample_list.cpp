#include "genomics/people/sample_list.hpp"

#include "core/text.hpp"
#include "genomics/people/answers.hpp"
#include "genomics/people/id_columns.hpp"
#include "genomics/people/trait_columns.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

/// A lone heading cannot be told from a sample named "patient", so it stays in the list.
bool is_list_header(const reading::Header& header) {
    return header.has(kSampleColumn) && header.keywords().size() > 1 &&
           (!header.is_spaced() || header.has({"iid"}) || header.has(kParentColumn) || TraitColumns::are_in(header));
}

ListedName name_in_bare_row(const reading::Table& table) {
    auto cells = table.cells();
    std::erase(cells, "");
    std::string line;
    if (cells.size() == 1) {
        line = cells[0];
        cells = words(cells[0]);
    }
    const bool is_fam_row = cells.size() >= 6 && sex_in_cell(cells[4]);
    if (cells.size() == 2 || is_fam_row)
        return {std::string{table.used(cells[1])}, std::string{table.used(cells[0])}, line};
    if (line.empty()) {
        table.fail_here("the row has several cells; give one name a line, or FID and IID, or head a column 'sample'");
    }
    return {.name = std::string{table.used(line)}, .may_be_heading = reading::Header{{line}}.has(kSampleColumn)};
}

void read_with_header(reading::Table& table, ListPurpose purpose, std::vector<ListedName>& names,
                      reading::Findings& findings) {
    reading::ColumnChoice choice{table};
    const auto sample = choice.take(kSampleColumn);
    const auto family = choice.take(kFamilyColumn);
    const ConsentColumns consent{table.header()};
    consent.mark_used(choice);
    choice.report(findings);
    while (table.next()) {
        const std::string name{table.cell(sample)};
        if (name.empty() && purpose == ListPurpose::remove) table.fail_here("the name is missing");
        if (name.empty()) continue;
        // Where a row leaves it open, either list leaves the person out.
        if (purpose == ListPurpose::keep && consent.objection(table)) {
            findings.count_row("not kept: consent is refused, withdrawn or left open", table);
        } else if (purpose == ListPurpose::remove && consent.denies_withdrawal(table)) {
            findings.count_row("not removed: marked as not withdrawn", table);
        } else {
            names.push_back({name, std::string{table.cell(family)}});
        }
    }
}

}  // namespace

std::vector<ListedName> read_sample_list(const fs::path& path, ListPurpose purpose, reading::Findings& findings) {
    auto table = reading::Table::open(reading::InputFile{path}, is_list_header, reading::limits::kSheet);
    std::vector<ListedName> names;
    if (table.has_header()) {
        read_with_header(table, purpose, names, findings);
    } else {
        while (table.next()) names.push_back(name_in_bare_row(table));
    }
    std::ranges::sort(names);
    names.erase(std::ranges::unique(names).begin(), names.end());
    return names;
}

}  // namespace bioeth::genomics
