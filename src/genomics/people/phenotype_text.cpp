// Labels hold words of denial too, as "Absent speech" and "Migraine without aura" do. So a word denies a term only
// where it stands apart from the label, or at its end.

#include "genomics/people/phenotype_text.hpp"

#include "core/text.hpp"
#include "genomics/people/traits.hpp"

namespace bioeth::genomics {
namespace {

/// What stands between two semicolons.
struct Entry {
    std::vector<std::string> terms;
    /// Runs of words between term ids, brackets and punctuation, each word as a keyword().
    std::vector<std::vector<std::string>> phrases{1};
    /// How many of the phrases come before the first term.
    std::size_t leading = 0;
};

bool has_term_prefix(std::string_view text) {
    const auto plain = lower(text);
    return plain.find("hp:") != std::string::npos || plain.find("ncit:") != std::string::npos;
}

void add_word(Entry& entry, std::string_view word, const reading::Table& table) {
    const bool ends_phrase = word.ends_with(':');
    if (ends_phrase) word.remove_suffix(1);
    auto term = try_parse_term(word);
    if (!term && has_term_prefix(word)) {
        table.fail_here("a phenotype term is malformed; write ids such as HP:0001250, with ';' between them");
    }
    // After an id, as in OBO's "HP:0001250 ! Seizure", the mark starts a label.
    const auto letters = word == "!" && entry.terms.empty() ? "not" : word == "?" ? "uncertain" : keyword(word);
    if (term) {
        if (entry.terms.empty()) entry.leading = entry.phrases.size();
        entry.terms.push_back(std::move(*term));
    } else if (!letters.empty()) {
        entry.phrases.back().push_back(letters);
    }
    if (term || ends_phrase || letters.empty()) entry.phrases.emplace_back();
}

Entry parse_entry(std::string_view text, const reading::Table& table) {
    Entry entry;
    for (const auto part : words(text, ",()[]{}=")) {
        for (const auto word : words(part, " \t\"'")) add_word(entry, word, table);
        entry.phrases.emplace_back();
    }
    return entry;
}

bool denies(const std::vector<std::string>& phrase) {
    std::string ending;
    for (auto word = phrase.rbegin(); word != phrase.rend() && word - phrase.rbegin() < 3; ++word) {
        ending.insert(0, *word);
        if (is_denial(ending) || is_hedge(ending)) return true;
    }
    return phrase.size() == 1 && is_one_of(ending, {"n", "0", "none"});
}

/// "No seizures" is a denial, but "No social interaction" is a label.
bool may_deny(const std::vector<std::string>& phrase) {
    return !phrase.empty() && (is_one_of(phrase.front(), {"no", "not", "without", "never", "denies", "family"}) ||
                               is_hedge(phrase.front()) || std::ranges::count(phrase, "excluded") > 0);
}

}  // namespace

bool is_denial(std::string_view word) {
    return is_one_of(word,
                     {"no", "not", "false", "absent", "excluded", "negative", "neg", "negated", "denied", "without",
                      "ruledout", "notpresent", "notobserved", "notseen", "notfound", "notdetected", "unobserved"});
}

bool is_hedge(std::string_view word) {
    return is_one_of(word, {"suspected", "possible", "possibly", "probable", "uncertain", "unknown", "unconfirmed",
                            "notassessed", "familyhistory", "familyhistoryof", "mother", "father", "sibling"});
}

bool has_term_id(std::string_view cell) {
    return has_term_prefix(cell) || std::ranges::any_of(words(cell, " \t\n;|,()[]{}=\"'"), [](std::string_view word) {
               // The label "Abnormal CD4:CD8 ratio" has the form of an id, but not its number.
               return word.size() > 3 && parse_digits(word.substr(word.size() - 3)) && try_parse_term(word);
           });
}

bool may_deny_label(const reading::Table& table, std::string_view cell) {
    return std::ranges::any_of(words(cell, ";|\n"), [&table](std::string_view piece) {
        const auto entry = parse_entry(piece, table);
        return std::ranges::any_of(entry.phrases, denies) || std::ranges::any_of(entry.phrases, may_deny);
    });
}

ListedTerms read_phenotype_text(const reading::Table& table, std::string_view cell) {
    ListedTerms listed;
    const auto pieces = words(cell, ";|\n");
    for (std::size_t index = 0; index < pieces.size(); ++index) {
        if (is_missing(trim(pieces[index]))) continue;
        auto entry = parse_entry(pieces[index], table);
        if (entry.terms.empty()) {
            table.fail_here("a phenotype has no term id; write ids such as HP:0001250, with ';' between them");
        }
        const auto denial = std::ranges::find_if(entry.phrases, denies);
        const bool is_denied = denial != entry.phrases.end();
        // "Absent: A; B" may or may not reach B.
        const bool may_reach_on =
            std::cmp_less(denial - entry.phrases.begin(), entry.leading) && index + 1 < pieces.size();
        if (is_denied ? entry.terms.size() > 1 || may_reach_on : std::ranges::any_of(entry.phrases, may_deny)) {
            table.fail_here(
                "a phenotype seems to be negated or in doubt; list only the terms that the person has, or put "
                "'(absent)' after each of the others");
        }
        listed.has_denied = listed.has_denied || is_denied;
        if (!is_denied) listed.terms.insert(entry.terms.begin(), entry.terms.end());
    }
    return listed;
}

}  // namespace bioeth::genomics
