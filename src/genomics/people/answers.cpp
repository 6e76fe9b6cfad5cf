#include "genomics/people/answers.hpp"

#include "core/text.hpp"
#include "genomics/people/no_value.hpp"

namespace bioeth::genomics {
namespace {

/// How the keyword() of a refusal starts.
const std::initializer_list<std::string_view> kRefusalStems{
    "withdr",     "revok",          "refus",         "declin",   "optout",      "optedout", "noconsent",
    "notconsent", "withoutconsent", "consentwithdr", "notgiven", "notobtained", "exclud",   "remov"};

/// "Withdrawn (Y/N)" asks what "withdrawn" does.
std::string_view without_choices(std::string_view heading) {
    for (const std::string_view choices : {"yn", "yesno"}) {
        if (heading.ends_with(choices)) heading.remove_suffix(choices.size());
    }
    return heading;
}

}  // namespace

Answer answer_in(std::string_view cell) {
    const auto word = keyword(cell);
    const auto number = parse_whole_number(cell);
    if (number == 1U || cell == "+" || is_one_of(word, {"yes", "y", "true", "t", "x", "ja", "oui", "wahr", "vrai"})) {
        return Answer::yes;
    }
    if (number == 0U || is_one_of(word, {"no", "n", "false", "f", "nein", "non", "falsch", "faux"})) return Answer::no;
    if (cell == "?" || is_one_of(word, {"unknown", "uncertain", "unsure", "notassessed", "pending"})) {
        return Answer::unsure;
    }
    // Not every word for no value: a withdrawal whose date is "not recorded" has still happened.
    return is_missing(cell) || is_one_of(word, {"na", "notapplicable"}) ? Answer::blank : Answer::other;
}

bool says_no(std::string_view note) {
    return std::ranges::any_of(words(note, "\t,;|:=#()"), [](std::string_view part) {
        return is_one_of(lower(trim(part)), {"no", "n", "false"});
    });
}

bool speaks_of_refusal(std::string_view note) {
    const auto letters = keyword(note);
    return std::ranges::any_of(kRefusalStems, [&](auto stem) { return letters.find(stem) != std::string::npos; });
}

ConsentColumns::ConsentColumns(const reading::Header& header) {
    for (std::size_t column = 0; column < header.keywords().size(); ++column) {
        const auto name = without_choices(header.keywords()[column]);
        if (is_one_of(name, {"consent", "consented", "consentgiven", "consentstatus", "keep", "include", "included"})) {
            consents_.push_back(column);
        } else if (is_one_of(name, {"withdrawn",          "withdrew",         "withdrawal",       "withdrawaldate",
                                    "consentwithdrawn",   "optout",           "optedout",         "exclude",
                                    "excluded",           "remove",           "removed",          "iswithdrawn",
                                    "haswithdrawn",       "withdrawnconsent", "consentrevoked",   "withdrawndate",
                                    "withdrawnon",        "datewithdrawn",    "dateofwithdrawal", "withdrawalreason",
                                    "reasonforwithdrawal"})) {
            withdrawals_.push_back(column);
        }
    }
}

void ConsentColumns::mark_used(reading::ColumnChoice& choice) const {
    for (const auto column : consents_) choice.use(column);
    for (const auto column : withdrawals_) choice.use(column);
}

std::optional<std::size_t> ConsentColumns::plain_objection(const reading::Table& table) const {
    for (const auto column : consents_) {
        const auto cell = table.cell(column);
        const auto word = keyword(cell);
        const bool is_refusal =
            word == "none" || std::ranges::any_of(kRefusalStems, [&](auto stem) { return word.starts_with(stem); });
        if (is_refusal || answer_in(cell) == Answer::no) return column;
    }
    for (const auto column : withdrawals_) {
        // Other text is a date or a reason.
        const auto answer = answer_in(table.cell(column));
        if (answer == Answer::yes || answer == Answer::other) return column;
    }
    return std::nullopt;
}

std::optional<std::size_t> ConsentColumns::objection(const reading::Table& table) const {
    for (const auto column : consents_) {
        const auto answer = answer_in(table.cell(column));
        if (answer == Answer::blank || answer == Answer::unsure || is_unrecorded(table.cell(column))) return column;
    }
    return plain_objection(table);
}

bool ConsentColumns::denies_withdrawal(const reading::Table& table) const {
    const auto is_no = [&table](std::size_t column) { return answer_in(table.cell(column)) == Answer::no; };
    return std::ranges::any_of(withdrawals_, is_no) && !objection(table);
}

}  // namespace bioeth::genomics
