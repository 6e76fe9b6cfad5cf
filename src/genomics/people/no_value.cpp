#include "genomics/people/no_value.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "reading/encoding.hpp"

namespace bioeth::genomics {
namespace {

/// Such as "not reported", "unspecified" and "no data". Takes a keyword().
bool negates_a_record(std::string_view word) {
    const auto is_of_records = [](std::string_view rest) {
        return is_one_of(rest, {"answer",     "answered",    "applicable", "asked",    "assessed",  "assigned",
                                "available",  "captured",    "collected",  "data",     "defined",   "determined",
                                "documented", "done",        "entered",    "entry",    "evaluated", "given",
                                "info",       "information", "know",       "known",    "listed",    "obtained",
                                "provided",   "record",      "recorded",   "reported", "response",  "set",
                                "specified",  "stated",      "supplied",   "sure",     "tested",    "value"});
    };
    return std::ranges::any_of(
        std::initializer_list<std::string_view>{"no", "not", "none", "notyet", "un", "dont", "donot", "datanot"},
        [&](auto negation) { return word.starts_with(negation) && is_of_records(word.substr(negation.size())); });
}

}  // namespace

bool is_unrecorded(std::string_view cell) {
    if (std::ranges::any_of(cell, is_digit)) return false;
    if (is_missing(cell) || cell.find_first_not_of("-.?_'* ") == std::string_view::npos) return true;
    // keyword() drops other scripts' letters, and so must not see them. A typographic apostrophe may go.
    if (!reading::is_ascii(cell) && cell.find("\u2019") == std::string_view::npos) return false;
    const auto word = keyword(cell);
    // INSDC adds a reason, as in "missing: control sample". Excel's failed formulas start with '#'.
    return negates_a_record(word) || lower(cell).starts_with("missing:") ||
           (cell.starts_with('#') && is_one_of(word, {"value", "ref", "num", "name", "null"})) ||
           is_one_of(word,
                     {"na", "missing", "unknown", "unk", "blank", "empty", "pending", "tbd", "tbc", "redacted",
                      "masked", "restrictedaccess", "askedbutunknown", "unknownnotreported", "unknownornotreported"}) ||
           is_one_of(word, {"unbekannt", "keineangabe", "inconnu", "desconocido", "onbekend"});
}

bool is_withheld(std::string_view cell) {
    const auto word = keyword(cell);
    return word.starts_with("prefernot") || word.starts_with("prefersnot") || word.starts_with("declinedto") ||
           is_one_of(word, {"withheld", "declined", "refused", "undisclosed", "notdisclosed", "declinetostate",
                            "declinetoanswer", "choosenottodisclose"});
}

bool lacks_trait(std::string_view cell) {
    return is_unrecorded(cell) || is_withheld(cell) ||
           (reading::is_ascii(cell) && is_one_of(keyword(cell), {"u", "nd", "ni", "nk", "np", "nr", "ns", "ka", "nav",
                                                                 "navu", "nask", "asku", "msk", "ukn", "unkn", "nil"}));
}

}  // namespace bioeth::genomics
