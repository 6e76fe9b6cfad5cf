#include "genomics/people/phenotype_columns.hpp"

#include "core/text.hpp"
#include "genomics/people/answers.hpp"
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
                                      "phenotypicfeaturesfeaturetypeid"};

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
    for (const auto wanted : kPhenotype) {
        const bool has_chosen = !terms_.empty();
        for (std::size_t column = 0; column < headings.size(); ++column) {
            const auto [name, number] = name_and_number(headings[column]);
            if (name != wanted) continue;
            if (has_chosen) {
                choice.pass_over(column, terms_.front().column);
            } else {
                terms_.push_back({column, std::string{number}});
                choice.use(column);
            }
        }
    }
    if (terms_.empty()) return;
    for (const auto column : choice.unused()) {
        if (const auto asks = question_of(headings[column])) {
            auto number = digits_of(headings[column]);
            const bool is_paired = std::ranges::count(terms_, number, &TermColumn::number) > 0;
            qualifiers_.push_back({column, *asks, is_paired ? std::optional{std::move(number)} : std::nullopt});
            // This refuses two of one name, of which nothing shows which terms they belong to.
            std::ignore = choice.take({headings[column]});
        } else {
            watched_.push_back(column);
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
    if (answer == Answer::blank || lists_terms(cell)) return !asks_presence || lists_terms(cell);
    if (is_one_of(word, {"present", "observed", "positive", "affected", "confirmed"})) return true;
    table.fail_here(fmt::format("the column '{}' says neither yes nor no", printable(table.title(qualifier.column))));
}

void PhenotypeColumns::look_for_denials(const reading::Table& table, reading::Findings& findings) {
    std::erase_if(watched_, [&](std::size_t column) {
        const auto word = keyword(table.cell(column));
        const bool asks_if_affected = table.header().keywords()[column].starts_with("affect");
        // Any other column may answer "no" or "negative" to a question of its own.
        const bool may_deny = asks_if_affected
                                  ? answer_in(table.cell(column)) == Answer::no || word == "unaffected"
                                  : is_denial(word) && !is_one_of(word, {"no", "false", "negative", "neg"});
        if (!may_deny) return false;
        findings.raise(
            reading::Finding::denied_phenotype,
            fmt::format("{}: the column '{}' may deny the row's phenotype, which was counted; name the column "
                        "'hpo_status' if it does, and remove it if not",
                        table.where(), printable(table.title(column))));
        return true;
    });
}

std::set<std::string> PhenotypeColumns::read(const reading::Table& table, reading::Findings& findings) {
    const bool are_paired =
        std::ranges::any_of(qualifiers_, [](const Qualifier& each) { return !each.number.value_or("").empty(); });
    std::set<std::string> terms;
    bool has_denied = false;
    for (const auto& source : terms_) {
        const auto cell = table.cell(source.column);
        // A pedigree's phenotype says only whether someone is affected.
        if (is_missing(cell) || (in_pedigree_ && is_one_of(cell, {"0", "1", "2", "-9"}))) continue;
        auto listed = read_phenotype_text(table, cell);
        const bool is_confirmed = std::ranges::all_of(qualifiers_, [&](const Qualifier& qualifier) {
            return (are_paired && qualifier.number.value_or(source.number) != source.number) ||
                   confirms(qualifier, table);
        });
        has_denied = has_denied || listed.has_denied || !is_confirmed;
        if (is_confirmed) terms.merge(listed.terms);
    }
    if (has_denied)
        findings.count_row("with a phenotype that is marked absent or uncertain, and was not counted", table);
    if (!terms.empty()) look_for_denials(table, findings);
    return terms;
}

}  // namespace bioeth::genomics
