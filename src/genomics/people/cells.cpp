#include "genomics/people/cells.hpp"

#include "core/text.hpp"

namespace bioeth::genomics {
namespace {

constexpr auto kSexBit = static_cast<unsigned>(Filter::sex);
constexpr auto kAgeBit = static_cast<unsigned>(Filter::age);
constexpr auto kPhenotypeBit = static_cast<unsigned>(Filter::phenotype);

std::string name_of(unsigned combination) {
    std::vector<std::string> names;
    if ((combination & kSexBit) != 0) names.emplace_back("sex");
    if ((combination & kAgeBit) != 0) names.emplace_back("age");
    if ((combination & kPhenotypeBit) != 0) names.emplace_back("phenotype");
    return join(names, "+");
}

unsigned parse_combination(std::string_view text) {
    unsigned combination = 0;
    for (const auto piece : split(text, '+')) {
        const auto name = lower(trim(piece));
        const unsigned filter = name == "sex"         ? kSexBit
                                : name == "age"       ? kAgeBit
                                : name == "phenotype" ? kPhenotypeBit
                                                      : 0;
        if (filter == 0) {
            fail(Errc::bad_input,
                 "'{}' is not a filter; list sex, age or phenotype with ',' to offer each alone, or with '+' to offer "
                 "them together",
                 printable(piece));
        }
        combination |= filter;
    }
    return combination;
}

unsigned combination_of(const Selection& selection) {
    return (selection.sex ? kSexBit : 0) | (selection.age ? kAgeBit : 0) | (selection.phenotype ? kPhenotypeBit : 0);
}

bool is_within(unsigned part, unsigned whole) {
    return (part & ~whole) == 0;
}

bool is_given(const std::optional<std::string>& value) {
    return value && !is_one_of(lower(trim(*value)), {"", "any"});
}

}  // namespace

Selection Selection::parse(const std::optional<std::string>& sex, const std::optional<std::string>& age,
                           const std::optional<std::string>& phenotype) {
    Selection selection;
    if (is_given(sex)) selection.sex = parse_sex(*sex);
    if (is_given(age)) selection.age = parse_age_band(*age);
    if (is_given(phenotype)) selection.phenotype = parse_term(*phenotype);
    return selection;
}

CellLayout CellLayout::parse(std::string_view filters, std::vector<std::string> terms) {
    std::vector<unsigned> groups{0};
    if (!is_one_of(lower(trim(filters)), {"", "none"})) {
        for (const auto group : split(filters, ',')) groups.push_back(parse_combination(group));
    }
    for (auto& term : terms) term = parse_term(term);
    std::ranges::sort(terms);
    terms.erase(std::ranges::unique(terms).begin(), terms.end());
    const bool by_phenotype = std::ranges::any_of(groups, [](unsigned group) { return (group & kPhenotypeBit) != 0; });
    if (by_phenotype && (terms.empty() || terms.size() > kMaxTerms)) {
        fail(Errc::bad_input, "the phenotype filter needs --terms with 1 to {} terms, not {}", kMaxTerms, terms.size());
    }
    if (!by_phenotype && !terms.empty()) fail(Errc::bad_input, "--terms needs phenotype among the --filters");

    CellLayout layout;
    for (unsigned combination = 0; combination < kCombinations; ++combination) {
        std::uint32_t cells =
            std::ranges::any_of(groups, [&](unsigned group) { return is_within(combination, group); });
        if ((combination & kSexBit) != 0) cells *= kSexes;
        if ((combination & kAgeBit) != 0) cells *= kAgeBands;
        if ((combination & kPhenotypeBit) != 0) cells *= static_cast<std::uint32_t>(terms.size());
        layout.starts_[combination + 1] = layout.starts_[combination] + cells;
    }
    layout.terms_ = std::move(terms);
    return layout;
}

std::string CellLayout::filters() const {
    std::vector<std::string> groups;
    for (unsigned combination = 1; combination < kCombinations; ++combination) {
        bool widest = offers(combination);
        for (unsigned wider = combination + 1; wider < kCombinations; ++wider) {
            if (offers(wider) && is_within(combination, wider)) widest = false;
        }
        if (widest) groups.push_back(name_of(combination));
    }
    return join(groups, ",");
}

std::uint32_t CellLayout::offset_in(unsigned combination, Sex sex, AgeBand age, std::uint32_t term) const {
    std::uint32_t index = (combination & kPhenotypeBit) != 0 ? term : 0;
    if ((combination & kAgeBit) != 0) index = index * kAgeBands + static_cast<std::uint32_t>(age);
    if ((combination & kSexBit) != 0) index = index * kSexes + static_cast<std::uint32_t>(sex);
    return starts_[combination] + index;
}

bool CellLayout::offers(const Selection& selection) const {
    return offers(combination_of(selection));
}

std::uint32_t CellLayout::offset(const Selection& selection) const {
    const auto combination = combination_of(selection);
    if (!offers(combination)) {
        fail(Errc::bad_input, "this dataset cannot be filtered by {}; {}", name_of(combination),
             cells_per_marker() == 1 ? "it has no filters"
                                     : "its filters are " + filters() + ", and only those joined by '+' go together");
    }
    std::uint32_t term = 0;
    if (selection.phenotype) {
        const auto found = std::ranges::lower_bound(terms_, *selection.phenotype);
        if (found == terms_.end() || *found != *selection.phenotype) {
            fail(Errc::bad_input, "{} is not among this dataset's {} phenotype terms: {}",
                 printable(*selection.phenotype), terms_.size(), printable(join(terms_, ", "), 120));
        }
        term = static_cast<std::uint32_t>(found - terms_.begin());
    }
    return offset_in(combination, selection.sex.value_or(Sex::unknown), selection.age.value_or(AgeBand::unknown), term);
}

Selection CellLayout::selection(std::uint32_t offset) const {
    ensure(offset < cells_per_marker(), "an offset lies outside the layout");
    const auto combination = static_cast<unsigned>(std::ranges::upper_bound(starts_, offset) - starts_.begin() - 1);
    auto index = offset - starts_[combination];
    Selection selection;
    if ((combination & kSexBit) != 0) selection.sex = static_cast<Sex>(std::exchange(index, index / kSexes) % kSexes);
    if ((combination & kAgeBit) != 0) {
        selection.age = static_cast<AgeBand>(std::exchange(index, index / kAgeBands) % kAgeBands);
    }
    if ((combination & kPhenotypeBit) != 0) selection.phenotype = terms_[index];
    return selection;
}

std::vector<std::uint32_t> CellLayout::offsets_of(Sex sex, AgeBand age, const std::vector<std::uint32_t>& terms) const {
    std::vector<std::uint32_t> offsets;
    for (unsigned combination = 0; combination < kCombinations; ++combination) {
        if (!offers(combination)) continue;
        if ((combination & kPhenotypeBit) == 0) {
            offsets.push_back(offset_in(combination, sex, age, 0));
        } else {
            for (const auto term : terms) offsets.push_back(offset_in(combination, sex, age, term));
        }
    }
    return offsets;
}

unsigned key_bits(const Dictionary& dictionary, const CellLayout& layout) {
    return dictionary.id_bits() * (layout.cells_per_marker() == 1 ? 1 : 2);
}

Bytes cell_key(const Dictionary& dictionary, const CellLayout& layout, std::uint64_t cell) {
    const auto cells = layout.cells_per_marker();
    ensure(cell / cells < dictionary.size(), "a cell lies outside the dataset");
    auto key = dictionary.marker_id(static_cast<std::uint32_t>(cell / cells));
    if (cells > 1) append(key, big_endian(cell % cells, key.size()));
    return key;
}

}  // namespace bioeth::genomics
