#include "genomics/people/answers.hpp"

#include "core/text.hpp"

namespace bioeth::genomics {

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
    return is_missing(cell) ? Answer::blank : Answer::other;
}

ConsentColumns::ConsentColumns(const reading::Header& header) {
    for (std::size_t column = 0; column < header.keywords().size(); ++column) {
        const auto& name = header.keywords()[column];
        if (is_one_of(name, {"consent", "consented", "consentgiven", "consentstatus", "keep", "include", "included"})) {
            consents_.push_back(column);
        } else if (is_one_of(name, {"withdrawn", "withdrew", "withdrawal", "withdrawaldate", "consentwithdrawn",
                                    "optout", "optedout", "exclude", "excluded", "remove", "removed"})) {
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
        const bool is_refusal =
            is_one_of(keyword(cell), {"withdrawn", "withdrew", "revoked", "refused", "declined", "none"});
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
        if (answer == Answer::blank || answer == Answer::unsure) return column;
    }
    return plain_objection(table);
}

bool ConsentColumns::denies_withdrawal(const reading::Table& table) const {
    const auto says_no = [&table](std::size_t column) { return answer_in(table.cell(column)) == Answer::no; };
    return std::ranges::any_of(withdrawals_, says_no) && !objection(table);
}

}  // namespace bioeth::genomics
