#include "genomics/people/phenotype_columns.hpp"

#include "core/text.hpp"
#include "genomics/people/answers.hpp"
#include "genomics/people/no_value.hpp"
#include "genomics/people/phenotype_text.hpp"

namespace bioeth::genomics {
namespace {

const reading::ColumnNames kPhenotype{"hpo",
                                      "hpoterms",
                                      "hpoids",
                                      "hpoid",
                                      "hpoterm",
                                      "phenotype",
                                      "phenotypes",
                                      "terms",
                                      "termid",
                                      "phenotypeid",
                                      "phenotypicfeatures",
                                      "phenotypicfeaturesfeaturetypeid",
                                      "hpotermid",
                                      "hpotermids",
                                      "hpocode",
                                      "hpocodes",
                                      "hpoaccession",
                                      "hpotermspresent",
                                      "phenotypehpo",
                                      "phenotypeids",
                                      "phenotypecode",
                                      "termids",
                                      "hpopresent"};

/// Terms may be spread over numbered columns: phenotype, phenotype 2 and so on.
std::pair<std::string_view, std::string_view> name_and_number(std::string_view heading) {
    const auto digits = heading.find_last_not_of("0123456789") + 1;
    return {heading.substr(0, digits), heading.substr(digits)};
}

std::string digits_of(std::string_view heading) {
    std::string digits;
    std::ranges::copy_if(heading, std::back_inserter(digits), is_digit);
    return digits;
}

/// "hpo_2_is_present" becomes "present".
std::string without_subject(std::string_view heading) {
    std::string rest{heading};
    std::erase_if(rest, is_digit);
    for (const std::string_view word : {"phenotypicfeatures", "phenotype", "hpo", "feature", "term", "flag", "yn"}) {
        if (const auto at = rest.find(word); at != std::string::npos) rest.erase(at, word.size());
    }
    return rest.starts_with("is") ? rest.substr(2) : rest;
}

/// "excluded_hpo" may list terms of its own, which say nothing of those in other columns.
bool lists_terms(std::string_view cell) {
    return lower(cell).find("hp:") != std::string::npos || lower(cell).find("ncit:") != std::string::npos;
}

/// Unlike Table::cell(), it lets a label or a comment be in any encoding.
std::string_view unchecked_cell(const reading::Table& table, std::size_t column) {
    return column < table.cells().size() ? table.cells()[column] : std::string_view{};
}

}  // namespace

bool PhenotypeColumns::are_in(const reading::Header& header) {
    return std::ranges::any_of(header.keywords(), [](const std::string& heading) {
        return is_one_of(name_and_number(heading).first, kPhenotype);
    });
}

std::optional<PhenotypeColumns::Asks> PhenotypeColumns::question_of(std::string_view heading) {
    const auto word = without_subject(heading);
    if (is_one_of(word, {"present", "presence", "observed", "presentabsent", "has"})) return Asks::whether_present;
    if (is_one_of(word, {"excluded", "exclude", "negated", "negation", "negative", "absent", "not", "notobserved",
                         "notpresent", "ruledout"})) {
        return Asks::whether_absent;
    }
    if (!is_one_of(word, {"status", "qualifier", "modifier", "observation", "polarity"})) return std::nullopt;
    // A plain "status" may be about anything, such as a tumour.
    const bool is_about_terms = word == "status" && name_and_number(heading).first != word;
    return is_about_terms ? Asks::whether_present : Asks::status;
}

PhenotypeColumns::PhenotypeColumns(reading::ColumnChoice& choice, bool in_pedigree) : in_pedigree_{in_pedigree} {
    const auto& headings = choice.header().keywords();
    std::set<std::size_t> of_terms;
    for (const auto wanted : kPhenotype) {
        // seqr lists terms under it, but beside other columns it says whether theirs are present.
        if (wanted == "hpopresent" && !groups_.empty()) continue;
        TermGroup group;
        for (std::size_t column = 0; column < headings.size(); ++column) {
            const auto [name, number] = name_and_number(headings[column]);
            if (name != wanted) continue;
            group.columns.push_back({column, std::string{number}});
            group.numbers.emplace(number);
            of_terms.insert(column);
        }
        if (!group.columns.empty()) groups_.push_back(std::move(group));
    }
    if (groups_.empty()) return;
    for (const auto column : choice.unused()) {
        if (const auto asks = of_terms.contains(column) ? std::nullopt : question_of(headings[column])) {
            qualifiers_.push_back({column, *asks, digits_of(headings[column])});
            // This refuses two of one name, of which nothing shows which terms they belong to.
            std::ignore = choice.take({headings[column]});
        } else {
            watched_.push_back(column);
        }
    }
}

void PhenotypeColumns::mark_used(reading::ColumnChoice& choice) const {
    if (groups_.empty()) return;
    auto chosen = std::ranges::find_if(groups_, &TermGroup::has_held_ids);
    if (chosen == groups_.end()) chosen = groups_.begin();
    for (const auto& group : groups_) {
        for (const auto& source : group.columns) {
            if (&group == &*chosen || (group.has_held_ids && group.was_read)) choice.use(source.column);
            if (group.has_held_ids) choice.pass_over(source.column, chosen->columns.front().column);
        }
    }
}

bool PhenotypeColumns::confirms(const Qualifier& qualifier, const reading::Table& table) {
    const auto cell = table.cell(qualifier.column);
    const auto word = keyword(cell);
    const auto answer = answer_in(cell);
    if (qualifier.asks == Asks::status) return !is_denial(word) && !is_hedge(word) && word != "unaffected";
    const bool asks_presence = qualifier.asks == Asks::whether_present;
    if (answer == Answer::yes || answer == Answer::no) return asks_presence == (answer == Answer::yes);
    if (answer == Answer::unsure || is_denial(word) || is_hedge(word) || word == "unaffected") return false;
    if (lacks_trait(cell) || lists_terms(cell)) return !asks_presence || lists_terms(cell);
    if (is_one_of(word, {"present", "observed", "positive", "affected", "confirmed"})) return true;
    table.fail_here(fmt::format("the column '{}' says neither yes nor no", printable(table.title(qualifier.column))));
}

bool PhenotypeColumns::lists_nothing(std::string_view cell) const {
    // A pedigree's phenotype says only whether someone is affected.
    return lacks_trait(cell) || is_one_of(lower(cell), {"healthy", "unaffected", "control", "-9", "-99", "-999"}) ||
           (in_pedigree_ && is_one_of(cell, {"0", "1", "2"}));
}

/// Headings do not tell labels from ids, so the row does: it is the first group with an id, or else the first of all.
PhenotypeColumns::TermGroup& PhenotypeColumns::group_to_read(const reading::Table& table) {
    TermGroup* chosen = nullptr;
    for (auto& group : groups_) {
        const bool has_id = std::ranges::any_of(group.columns, [&table](const TermColumn& source) {
            return has_term_id(unchecked_cell(table, source.column));
        });
        group.has_held_ids = group.has_held_ids || has_id;
        if (has_id && chosen == nullptr) chosen = &group;
    }
    if (chosen == nullptr) return groups_.front();
    chosen->was_read = true;
    return *chosen;
}

bool PhenotypeColumns::may_deny_terms(const reading::Table& table, std::size_t column, const TermGroup& source) const {
    const auto cell = unchecked_cell(table, column);
    const auto word = keyword(cell);
    const auto& heading = table.header().keywords()[column];
    if (heading.starts_with("affect")) return answer_in(cell) == Answer::no || word == "unaffected";
    // A label beside its id may carry the note, as in "Seizure (absent)".
    const auto name = name_and_number(heading).first;
    const bool is_label = is_one_of(name, kPhenotype) && (&source != &groups_.front() || name.starts_with("hpo")) &&
                          !lacks_trait(cell) && !has_term_id(cell);
    if (is_label) return is_one_of(word, {"unaffected", "healthy"}) || may_deny_label(table, cell);
    // Any other column may answer "no" or "negative" to a question of its own.
    return is_denial(word) && !is_one_of(word, {"no", "false", "negative", "neg"});
}

void PhenotypeColumns::look_for_denials(const reading::Table& table, const TermGroup& source,
                                        reading::Findings& findings) {
    std::erase_if(watched_, [&](std::size_t column) {
        if (!may_deny_terms(table, column, source)) return false;
        findings.raise(
            reading::Finding::denied_phenotype,
            fmt::format("{}: the column '{}' may deny the row's phenotype, which was counted; name the column "
                        "'hpo_status' if it does, and remove it if not",
                        table.where(), printable(table.title(column))));
        return true;
    });
}

std::set<std::string> PhenotypeColumns::read(const reading::Table& table, reading::Findings& findings) {
    if (groups_.empty()) return {};
    const auto& group = group_to_read(table);
    const bool are_paired = std::ranges::any_of(qualifiers_, [&](const Qualifier& each) {
        return !each.number.empty() && group.numbers.contains(each.number);
    });
    std::set<std::string> terms;
    bool has_denied = false;
    for (const auto& source : group.columns) {
        const auto cell = table.cell(source.column);
        if (lists_nothing(cell)) continue;
        auto listed = read_phenotype_text(table, cell);
        const bool is_confirmed = std::ranges::all_of(qualifiers_, [&](const Qualifier& qualifier) {
            return (are_paired && qualifier.number != source.number && group.numbers.contains(qualifier.number)) ||
                   confirms(qualifier, table);
        });
        has_denied = has_denied || listed.has_denied || !is_confirmed;
        if (is_confirmed) terms.merge(listed.terms);
    }
    if (has_denied)
        findings.count_row("with a phenotype that is marked absent or uncertain, and was not counted", table);
    if (!terms.empty()) look_for_denials(table, group, findings);
    return terms;
}

}  // namespace bioeth::genomics
