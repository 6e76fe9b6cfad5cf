#include "client/dataset/use_condition.hpp"

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "core/text.hpp"

namespace bioeth::client {
namespace {

struct DuoTerm {
    std::string_view id;
    std::string_view shorthand;
    std::string_view label;
};

/// Lawson and others, Cell Genomics 1(2), 2021.
constexpr std::array kDuoTerms{
    DuoTerm{"DUO:0000004", "NRES", "no restriction"},
    DuoTerm{"DUO:0000006", "HMB", "health or medical or biomedical research"},
    DuoTerm{"DUO:0000007", "DS", "disease specific research"},
    DuoTerm{"DUO:0000011", "POA", "population origins or ancestry research only"},
    DuoTerm{"DUO:0000012", "RS", "research specific restrictions"},
    DuoTerm{"DUO:0000015", "NMDS", "no general methods research"},
    DuoTerm{"DUO:0000016", "GSO", "genetic studies only"},
    DuoTerm{"DUO:0000018", "NPUNCU", "not for profit, non commercial use only"},
    DuoTerm{"DUO:0000019", "PUB", "publication required"},
    DuoTerm{"DUO:0000020", "COL", "collaboration required"},
    DuoTerm{"DUO:0000021", "IRB", "ethics approval required"},
    DuoTerm{"DUO:0000022", "GS", "geographical restriction"},
    DuoTerm{"DUO:0000024", "MOR", "publication moratorium"},
    DuoTerm{"DUO:0000025", "TS", "time limit on use"},
    DuoTerm{"DUO:0000026", "US", "user specific restriction"},
    DuoTerm{"DUO:0000027", "PS", "project specific restriction"},
    DuoTerm{"DUO:0000028", "IS", "institution specific restriction"},
    DuoTerm{"DUO:0000029", "RTN", "return to database or resource"},
    DuoTerm{"DUO:0000042", "GRU", "general research use"},
    DuoTerm{"DUO:0000043", "CC", "clinical care use"},
    DuoTerm{"DUO:0000044", "NPOA", "population origins or ancestry research prohibited"},
    DuoTerm{"DUO:0000045", "NPU", "not for profit organisation use only"},
    DuoTerm{"DUO:0000046", "NCU", "non-commercial use only"},
};

/// Such as MONDO:0009061.
bool is_ontology_term(std::string_view text) {
    constexpr std::size_t kLongest = 40;
    const auto is_word = [](std::string_view part) {
        return !part.empty() && std::ranges::all_of(part, [](char each) { return is_letter(each) || is_digit(each); });
    };
    const auto parts = split(text, ':');
    return text.size() <= kLongest && parts.size() == 2 && std::ranges::all_of(parts, is_word) &&
           is_letter(text.front());
}

}  // namespace

UseCondition UseCondition::parse(std::string_view text) {
    const auto parts = split(text, '=');
    UseCondition condition{upper(trim(parts.front())), parts.size() > 1 ? std::string{trim(parts.back())} : ""};
    // The ontology's own links have an underscore.
    std::ranges::replace(condition.id, '_', ':');
    if (const auto* const term = std::ranges::find(kDuoTerms, condition.id, &DuoTerm::shorthand);
        term != kDuoTerms.end())
        condition.id = term->id;
    const bool is_code = condition.id.size() == kDuoTerms.front().id.size() && condition.id.starts_with("DUO:") &&
                         parse_digits(condition.id.substr(4));
    if (!is_code || parts.size() > 2 || (parts.size() == 2 && !is_ontology_term(condition.modifier))) {
        fail(Errc::bad_input, "'{}' is not a DUO code such as DUO:0000042, GRU or DS=MONDO:0009061", printable(text));
    }
    return condition;
}

std::string_view UseCondition::label() const {
    const auto* const term = std::ranges::find(kDuoTerms, id, &DuoTerm::id);
    return term == kDuoTerms.end() ? "" : term->label;
}

std::string UseCondition::text() const {
    return label().empty() ? code() : fmt::format("{} ({})", label(), code());
}

}  // namespace bioeth::client
