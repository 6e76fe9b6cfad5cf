#include "genomics/people/list_line.hpp"

#include "core/text.hpp"
#include "genomics/people/id_columns.hpp"
#include "genomics/people/pedigree.hpp"
#include "genomics/people/trait_columns.hpp"

namespace bioeth::genomics {
namespace {

/// What may stand between FID and IID.
constexpr std::string_view kListSeparators = " \t,;|";
/// What may end a name. Not '-', '_' or '.', which join the parts of many.
constexpr std::string_view kNameEnds = " \t\n,;|:=#()[]\"";
constexpr int kMostPartsInName = 8;

/// The longest start of `cell` that is a name of `family`, or empty.
std::string_view known_start(std::string_view family, std::string_view cell, const NameFinder& names) {
    if (!names.find(family, cell).empty()) return cell;
    std::string_view longest;
    auto end = cell.find_first_of(kNameEnds, 1);
    for (int parts = 0; parts < kMostPartsInName && end != std::string_view::npos; ++parts) {
        if (!names.find(family, cell.substr(0, end)).empty()) longest = cell.substr(0, end);
        end = cell.find_first_of(kNameEnds, end + 1);
    }
    return longest;
}

/// A name that the cohort knows, or else the first cell of several, or else the first word. Tabs part the cells.
std::string_view leading_name(std::string_view family, std::string_view text, bool has_cells, const NameFinder& names) {
    const auto cell = text.substr(0, text.find('\t'));
    const auto known = known_start(family, cell, names);
    if (!known.empty()) return known;
    return has_cells ? cell : cell.substr(0, cell.find_first_of(kListSeparators, 1));
}

bool starts_with_day_and_month(std::string_view text) {
    const auto parts = words(text.substr(0, 16), " ");
    return parts.size() > 1 && parts[0].size() <= 2 && parse_digits(parts[0]) &&
           is_one_of(lower(parts[1].substr(0, 3)),
                     {"jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"});
}

/// A family is often named after its first patient, so what follows a sample's name may be a relative's IID.
bool may_be_iid(std::string_view family, std::string_view word, const NameFinder& names) {
    if (word.empty()) return false;
    // As "S1_father" and "S1M" do, unlike the note "asked" after "a", or a date after "2".
    const bool extends_family = word.size() > family.size() && word.starts_with(family) && !parse_digits(family) &&
                                !(is_letter(family.back()) && is_letter(word[family.size()]));
    return extends_family || names.is_shaped_like_a_name(word) ||
           names.is_shaped_like_a_name(fmt::format("{} {}", family, word));
}

/// The first two things on a line, which may be FID and IID, or a name and the start of a note.
struct LineStart {
    std::string_view first;
    std::string_view second;
    std::string_view after_second;
    /// What NameFinder makes of the two as FID and IID, or empty.
    std::string as_pair;
};

LineStart start_of_line(std::string_view line, bool has_cells, const NameFinder& names) {
    const auto first = leading_name("", line, has_cells, names);
    const auto rest = line.substr(std::min(line.find_first_not_of(kListSeparators, first.size()), line.size()));
    if (rest.empty() || starts_with_day_and_month(rest)) return {first};
    const auto second = leading_name(first, rest, has_cells, names);
    LineStart start{first, second, rest.substr(second.size()), names.find(first, second)};
    if (!has_cells || !start.as_pair.empty() || names.knows(first)) return start;
    // The first cell may hold both, as in "F1 S3, moved away".
    auto by_words = start_of_line(line, false, names);
    return by_words.as_pair.empty() ? start : by_words;
}

ListedName known_name(std::string name, std::string_view note) {
    return {.name = std::move(name), .is_known = true, .note = std::string{note}, .mentions = mentions_in(note)};
}

/// `name` is the part of `text` that was taken for one.
ListedName unknown_name(std::string_view name, std::string_view text) {
    ListedName listed{.name = std::string{name}, .mentions = mentions_in(text)};
    listed.mentions.insert(listed.mentions.end(), {listed.name, std::string{text}});
    // "S3-duplicate" may be a name of its own, so it can only raise a doubt. A date has no letter.
    const auto word = text.substr(0, std::min(text.find_first_of(kNameEnds), std::size_t{100}));
    if (std::ranges::none_of(word, is_letter)) return listed;
    for (std::size_t end = 1; end < word.size(); ++end) {
        if (!is_letter(word[end]) && !is_digit(word[end])) listed.mentions.emplace_back(word.substr(0, end));
    }
    return listed;
}

}  // namespace

std::vector<std::string> mentions_in(std::string_view text) {
    const auto all = words(text, kNameEnds);
    std::vector<std::string> mentions;
    for (std::size_t i = 0; i < all.size(); ++i) {
        const bool is_referred_to =
            i >= 2 && is_one_of(lower(all[i - 2]) + ' ' + lower(all[i - 1]),
                                {"duplicate of", "dup of", "replicate of", "repeat of", "rerun of", "copy of",
                                 "twin of", "identical to", "related to", "replaced by", "superseded by"});
        if (is_referred_to) continue;
        mentions.emplace_back(all[i]);
        // A path, such as /data/S2.bam, or S1+S2. A date has no letter.
        const auto parts = words(all[i], "/\\+&");
        if (parts.size() < 2 || std::ranges::none_of(all[i], is_letter)) continue;
        for (const auto part : parts)
            mentions.insert(mentions.end(), {std::string{part}, std::string{part.substr(0, part.find('.'))}});
    }
    return mentions;
}

ListedName name_in_cell(std::string_view family, std::string_view cell, const NameFinder& names) {
    const auto name = known_start(family, cell, names);
    if (name.empty()) return unknown_name(cell, cell);
    const auto note = cell.substr(name.size());
    // "S1 T" may be a sample that this cohort lacks.
    if (!note.empty() && names.is_shaped_like_a_name(cell)) return unknown_name(cell, cell);
    return known_name(names.find(family, name), note);
}

ListedName name_in_bare_row(const reading::Table& table, const NameFinder& names) {
    std::vector<std::string> cells{table.cells().begin(), table.cells().end()};
    std::erase(cells, "");
    const auto line = join(cells, "\t");
    const auto [first, second, after_second, as_pair] = start_of_line(line, cells.size() > 1, names);

    // The rest of a .fam row names the parents, whom the list is not about.
    const auto fam = pedigree_cells(table);
    const bool is_founder = has_pedigree_codes(fam) && fam[2] == "0";
    const bool is_fam_row = is_founder || (has_pedigree_codes(fam) && sex_in_cell(fam[4]));

    if (!as_pair.empty()) {
        const bool may_be_two_names = as_pair == second && first != second && first != "0" && !is_fam_row;
        auto listed = known_name(as_pair, is_fam_row ? "" : after_second);
        if (may_be_two_names) listed.mentions.emplace_back(first);
        listed.has_rival = may_be_two_names && names.knows(first);
        return listed;
    }
    if (names.knows(first) && !is_founder && !may_be_iid(first, second, names)) {
        return known_name(std::string{first}, line.substr(first.size()));
    }
    const auto pair = fmt::format("{} {}", table.used(first), table.used(second));
    auto listed = unknown_name(trim(pair), is_fam_row ? pair : line);
    listed.mentions.insert(listed.mentions.end(), {std::string{first}, std::string{second}});
    listed.may_be_heading = std::ranges::none_of(line, is_digit) &&
                            (is_one_of(keyword(first), kSampleColumn) || is_one_of(keyword(pair), kSampleColumn));
    return listed;
}

}  // namespace bioeth::genomics
