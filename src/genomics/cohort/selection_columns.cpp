#include "genomics/cohort/selection_columns.hpp"

#include "core/text.hpp"

namespace bioeth::genomics {
namespace {

/// These bound the memory that odd spellings can take. What lies beyond them is parsed each time.
constexpr std::size_t kMostSpellings = 1 << 16;
constexpr std::size_t kLongestSpelling = 100;

}  // namespace

std::size_t SelectionColumns::Hash::operator()(const Spelling& spelling) const {
    std::size_t hash = 0;
    for (const auto text : spelling) {
        for (const char letter : text) hash = 31 * hash + static_cast<unsigned char>(letter);
    }
    return hash;
}

bool SelectionColumns::Same::operator()(const Spelling& left, const Spelling& right) const {
    return same_text(left[0], right[0]) && same_text(left[1], right[1]) && same_text(left[2], right[2]);
}

SelectionColumns::SelectionColumns(reading::ColumnChoice& choice, const CellLayout& layout)
    : layout_{layout},
      sex_{choice.take({"sex", "gender"})},
      age_{choice.take({"age", "ageband"})},
      phenotype_{choice.take({"phenotype"})} {}

bool SelectionColumns::cover_filters() const {
    return (sex_ || !layout_.has(Filter::sex)) && (age_ || !layout_.has(Filter::age)) &&
           (phenotype_ || !layout_.has(Filter::phenotype));
}

std::uint32_t SelectionColumns::read(const reading::Table& table) {
    const Spelling spelling{table.cell(sex_), table.cell(age_), table.cell(phenotype_)};
    if (!latest_ || !Same{}(latest_->first, spelling)) {
        const auto known = offsets_.find(spelling);
        if (known == offsets_.end()) return parse(table, spelling);
        latest_ = *known;
    }
    return latest_->second;
}

std::uint32_t SelectionColumns::parse(const reading::Table& table, Spelling spelling) {
    try {
        const auto [sex, age, phenotype] = spelling;
        const auto offset =
            layout_.offset(Selection::parse(std::string{sex}, std::string{age}, std::string{phenotype}));
        remember(spelling, offset);
        return offset;
    } catch (const Error& error) {
        table.fail_here(error.what());
    }
}

void SelectionColumns::remember(Spelling spelling, std::uint32_t offset) {
    const auto is_long = [](std::string_view text) { return text.size() > kLongestSpelling; };
    if (offsets_.size() == kMostSpellings || std::ranges::any_of(spelling, is_long)) return;
    for (auto& text : spelling) text = texts_.emplace_back(text);
    offsets_.emplace(spelling, offset);
}

}  // namespace bioeth::genomics
