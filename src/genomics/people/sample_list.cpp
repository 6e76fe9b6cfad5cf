#include "genomics/people/sample_list.hpp"

#include "core/text.hpp"
#include "genomics/people/answers.hpp"
#include "genomics/people/id_columns.hpp"
#include "genomics/people/no_value.hpp"
#include "genomics/people/trait_columns.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

/// A lone heading cannot be told from a sample named "patient", so it stays in the list.
bool is_list_header(const reading::Header& header, const NameFinder& names) {
    const auto& headings = header.keywords();
    if (headings.size() < 2 || !header.has(kSampleColumn)) return false;
    // "S3,patient" is a name with a note.
    for (const auto& heading : std::span{headings}.first(2)) {
        if (!is_one_of(heading, kSampleColumn) && !names.with_outline(outline_of(heading)).empty()) return false;
    }
    return !header.is_spaced() || header.has({"iid"}) || header.has(kParentColumn) || TraitColumns::are_in(header) ||
           (is_one_of(headings[0], kSampleColumn) && !ConsentColumns{header}.empty());
}

class SampleListReader {
public:
    SampleListReader(reading::Table& table, ListPurpose purpose, const NameFinder& names, const ListVisitor& visit,
                     reading::Findings& findings)
        : table_{table},
          is_removal_{purpose == ListPurpose::remove},
          names_{names},
          visit_{visit},
          findings_{findings} {}

    void read_bare() {
        for (bool is_first = true; table_.next(); is_first = false) {
            const auto listed = name_in_bare_row(table_, names_);
            if (!is_removal_ && listed.has_rival && !listed.note.empty()) {
                table_.fail_here(
                    "the row has several names; give one a line, or FID and IID, or head a column 'sample'");
            }
            // Under "name,withdrawn", even a plain "yes" objects.
            if (is_first && !is_removal_ && !listed.is_known && heads_consent()) doubt_note();
            take(listed);
        }
    }

    void read_with_header() {
        reading::ColumnChoice choice{table_};
        const auto ids = id_columns(table_);
        for (const auto column : ids) choice.use(column);
        const auto family = choice.take(kFamilyColumn);
        const ConsentColumns consent{table_.header()};
        consent.mark_used(choice);
        choice.report(findings_);
        mention_names_above_rows();
        while (table_.next()) {
            const auto listed = name_in_columns(ids, family);
            if (listed.name.empty() && is_removal_) table_.fail_here("the name is missing");
            if (listed.name.empty()) continue;
            // Where a row leaves it open, either list leaves the person out.
            if (!is_removal_ && consent.objection(table_)) {
                findings_.count_row("not kept: consent is refused, withdrawn or left open", table_);
            } else if (is_removal_ && consent.denies_withdrawal(table_)) {
                findings_.count_row("not removed: marked as not withdrawn", table_);
            } else {
                take(listed);
            }
        }
    }

private:
    /// What was taken for a title or a header may be the start of the list.
    void mention_names_above_rows() const {
        const auto mention = [this](std::string_view text, std::uint64_t line) {
            if (!text.starts_with('#')) visit_({.mentions = mentions_in(text), .may_be_heading = true}, line);
        };
        for (const auto& [number, text] : table_.preamble()) mention(text, number);
        if (!is_one_of(table_.header().keywords()[0], kSampleColumn)) mention(table_.title(0), table_.line());
    }

    /// By the first column that the cohort knows, or else the first that is filled.
    [[nodiscard]] ListedName name_in_columns(const std::vector<std::size_t>& ids,
                                             std::optional<std::size_t> family) const {
        ListedName unknown;
        bool is_filled = false;
        for (const auto column : ids) {
            const auto cell = table_.cell(column);
            if (cell.empty()) continue;
            auto listed = name_in_cell(table_.cell(family), cell, names_);
            // A number may fit by chance, and to keep one sample is not to keep its person's others.
            const bool is_weak =
                parse_digits(cell) || (!is_removal_ && is_one_of(table_.header().keywords()[column], kPersonColumn));
            if (listed.is_known && !(is_filled && is_weak)) return listed;
            is_filled = is_filled || !is_unrecorded(cell);
            if (unknown.name.empty()) unknown.name = joined_name(table_.cell(family), cell);
            unknown.mentions.emplace_back(cell);
            std::ranges::move(listed.mentions, std::back_inserter(unknown.mentions));
        }
        if (family != 0U) unknown.mentions.emplace_back(table_.cells().front());
        return unknown;
    }

    [[nodiscard]] bool heads_consent() const {
        const auto& cells = table_.cells();
        return !ConsentColumns{reading::Header{std::vector<std::string>(cells.begin() + 1, cells.end())}}.empty();
    }

    void take(const ListedName& listed) {
        if (listed.is_known && (says_no(listed.note) || (!is_removal_ && speaks_of_refusal(listed.note)))) doubt_note();
        visit_(listed, table_.line());
    }

    void doubt_note() {
        if (std::exchange(has_doubted_, true)) return;
        findings_.raise(is_removal_ ? reading::Finding::missed_withdrawal : reading::Finding::no_consent,
                        fmt::format("{}: a note may contradict the list, which was followed; head the columns 'sample' "
                                    "and 'consent' or 'withdrawn', or delete the lines that are not meant",
                                    table_.where()));
    }

    reading::Table& table_;
    bool is_removal_;
    const NameFinder& names_;
    const ListVisitor& visit_;
    reading::Findings& findings_;
    bool has_doubted_ = false;
};

}  // namespace

void read_sample_list(const fs::path& path, ListPurpose purpose, const NameFinder& names, const ListVisitor& visit,
                      reading::Findings& findings) {
    const auto is_header = [&names](const reading::Header& header) { return is_list_header(header, names); };
    auto table = reading::Table::open(reading::InputFile{path}, is_header, reading::limits::kSheet);
    // So that a list of too many lines is refused before any is matched.
    table.rewind();
    SampleListReader reader{table, purpose, names, visit, findings};
    table.has_header() ? reader.read_with_header() : reader.read_bare();
}

}  // namespace bioeth::genomics
