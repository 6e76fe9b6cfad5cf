#include "genomics/people/people.hpp"

#include "core/text.hpp"
#include "genomics/people/answers.hpp"
#include "genomics/people/id_columns.hpp"
#include "genomics/people/no_value.hpp"
#include "genomics/people/pedigree.hpp"
#include "genomics/people/phenopacket.hpp"
#include "genomics/people/sheet_key.hpp"
#include "genomics/people/sheet_rows.hpp"
#include "reading/document.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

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

    /// The rows are gone through several times, so as to keep only those of the cohort's people.
    People read() && {
        const auto key = choose_key();
        // A column that names the samples says nothing more of whose they are.
        has_people_ = person_ && person_ != ids_[key.column];
        RowJoiner joiner{table_, cohort_, findings_};
        for (table_.rewind(); has_people_ && table_.next();) joiner.note_person(read_names(key));
        for (table_.rewind(); table_.next();) joiner.add(read_row(key));
        report_columns(key);
        return std::move(joiner).finish();
    }

private:
    [[nodiscard]] RowNames id_cells() const {
        RowNames names{.family = table_.cell(family_)};
        for (const auto column : ids_) names.ids.push_back(table_.cell(column));
        return names;
    }

    SheetKey choose_key() {
        SheetKeyChoice keys{ids_.size(), cohort_};
        for (table_.rewind(); table_.next();) {
            keys.add(id_cells());
            traits_.check_coding(table_);
        }
        traits_.check_coding_of_all(table_);
        return keys.best();
    }

    [[nodiscard]] SheetRow read_names(SheetKey key) const {
        SheetRow row{.name = key.name_in(id_cells(), cohort_), .family = std::string{table_.cell(family_)}};
        if (has_people_ && !is_unrecorded(table_.cell(person_))) row.person = table_.cell(person_);
        return row;
    }

    SheetRow read_row(SheetKey key) {
        auto row = read_names(key);
        // Beside phenotypes, "excluded" is about them.
        const auto objection = consent_.plain_objection(table_);
        if (objection && !(has_terms_ && table_.header().keywords()[*objection].starts_with("exclude"))) {
            row.objection = table_.title(*objection);
        }
        try {
            row.traits = traits_.read(table_, findings_);
        } catch (const Error& error) {
            row.fault = error.what();
        }
        return row;
    }

    void report_columns(SheetKey key) {
        choice_.use(ids_[key.column]);
        choice_.use(ids_[key.fallback]);
        if (key.with_family && family_) choice_.use(*family_);
        for (const auto column : ids_) choice_.pass_over(column, ids_[key.column]);
        traits_.mark_used(choice_);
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
    bool has_people_ = false;
};

}  // namespace

People read_people(const fs::path& path, const CellLayout& layout, reading::Findings& findings,
                   const SampleIndex& cohort) {
    std::error_code ignored;
    if (fs::is_directory(path, ignored)) return read_phenopacket_folder(path, cohort, findings);
    reading::InputFile file{path};
    if (reading::is_document(file)) return read_phenopacket_file(std::move(file), cohort, findings);
    auto table = reading::Table::open(std::move(file), is_sheet_header, reading::limits::kSheet);
    if (!table.has_header()) return read_pedigree(table, layout, cohort, findings);
    return SheetReader{table, layout, cohort, findings}.read();
}

void require_few_other_names(std::size_t names, const SampleIndex& cohort, const std::string& file) {
    const auto most = reading::limits::kOtherNamesEach * cohort.size() + reading::limits::kOtherNamesSpare;
    if (cohort.empty() || names <= cohort.size() + most) return;
    fail(Errc::bad_input,
         "{} gives the cohort's people more than the limit of {} other names; check whose each sample is", file, most);
}

}  // namespace bioeth::genomics
