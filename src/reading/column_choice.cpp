#include "reading/column_choice.hpp"

#include "core/text.hpp"

namespace bioeth::reading {
namespace {

constexpr std::size_t kMostListed = 12;
constexpr std::size_t kLongestTitle = 40;

std::string titles_of(const Table& table, const std::vector<std::size_t>& columns) {
    std::vector<std::string> titles;
    for (const auto column : std::span{columns}.first(std::min(columns.size(), kMostListed))) {
        titles.push_back(printable(table.title(column), kLongestTitle));
    }
    if (columns.size() > kMostListed) titles.push_back(fmt::format("and {} more", columns.size() - kMostListed));
    return join(titles, ", ");
}

}  // namespace

std::optional<std::size_t> ColumnChoice::take(ColumnNames names) {
    const auto chosen = header_.find(names);
    if (!chosen) return std::nullopt;
    use(*chosen);
    const auto& keywords = header_.keywords();
    for (std::size_t column = 0; column < keywords.size(); ++column) {
        if (column == *chosen || !is_one_of(keywords[column], names)) continue;
        if (keywords[column] == keywords[*chosen]) {
            fail(Errc::bad_input, "{} has two columns named '{}'; keep one", table_.name(),
                 printable(table_.title(*chosen)));
        }
        pass_over(column, *chosen);
    }
    return chosen;
}

std::vector<std::size_t> ColumnChoice::unused() const {
    std::vector<std::size_t> columns;
    for (std::size_t column = 0; column < header_.keywords().size(); ++column) {
        if (!used_.contains(column) && !table_.title(column).empty()) columns.push_back(column);
    }
    return columns;
}

void ColumnChoice::report(Findings& findings) const {
    const auto others = unused();
    findings.notes.push_back(fmt::format("columns of {} used: {}{}", table_.name(),
                                         titles_of(table_, {used_.begin(), used_.end()}),
                                         others.empty() ? "" : "; not used: " + titles_of(table_, others)));
    for (const auto& [rival, chosen] : rivals_) {
        if (used_.contains(rival)) continue;
        findings.warnings.push_back(
            fmt::format("in {}, the columns '{}' and '{}' both fit, and the first was used; remove the wrong one",
                        table_.name(), printable(table_.title(chosen)), printable(table_.title(rival))));
    }
}

}  // namespace bioeth::reading
