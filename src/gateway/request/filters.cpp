#include "gateway/request/filters.hpp"

#include "core/text.hpp"

namespace bioeth::gateway {
namespace {

using namespace genomics;

bool is_age(const FilterTerm& filter) {
    return is_one_of(keyword(filter.id), {"age", "pato0000011"});
}

std::optional<Sex> sex_in(const FilterTerm& filter) {
    if (lower(filter.id) == "sex" && filter.comparison == "=") return try_parse_sex(filter.value);
    const auto term = filter.comparison.empty() ? try_parse_term(filter.id) : std::nullopt;
    return term ? try_parse_sex(*term) : std::nullopt;
}

/// An ISO 8601 duration that is a whole number of months.
std::optional<std::uint64_t> months_in(std::string_view duration) {
    if (!duration.starts_with('P') || duration.size() == 1) return std::nullopt;
    duration.remove_prefix(1);
    std::uint64_t months = 0;
    for (const char unit : {'Y', 'M', 'W', 'D'}) {
        const auto end = duration.find(unit);
        if (end == std::string_view::npos) continue;
        const auto number = parse_digits(duration.substr(0, end));
        if (!number || *number > UINT32_MAX || (*number > 0 && unit != 'Y' && unit != 'M')) return std::nullopt;
        months += *number * (unit == 'Y' ? 12 : 1);
        duration.remove_prefix(end + 1);
    }
    return duration.empty() ? std::optional{months} : std::nullopt;
}

/// The bands from `first` up to, but not including, `last`, as indices into kBandEdges.
struct BandRange {
    std::size_t first = 0;
    std::size_t last = kBandEdges.size();

    /// "<=P49Y" would leave out someone of 49 and a half, so only ">=" and "<" can lie on an edge.
    void narrow(const FilterTerm& filter) {
        const auto months = months_in(upper(filter.value));
        const auto edge = static_cast<std::size_t>(
            std::ranges::find_if(kBandEdges, [&](auto years) { return months == 12 * years; }) - kBandEdges.begin());
        if (edge == kBandEdges.size() || !is_one_of(filter.comparison, {">=", "<"})) {
            std::vector<std::string> edges(kBandEdges.size());
            std::ranges::transform(kBandEdges, edges.begin(), [](auto years) { return fmt::format("P{}Y", years); });
            fail(Errc::bad_input,
                 "the filter '{}' does not fall on an edge of the age bands; use >= or < with one of {}, as in "
                 "age:>=P40Y,age:<P50Y",
                 printable(filter.text()), join(edges, ", "));
        }
        if (filter.comparison == "<") {
            last = std::min(last, edge);
        } else {
            first = std::max(first, edge);
        }
        if (first >= last) fail(Errc::bad_input, "with '{}', the filters leave no age", printable(filter.text()));
    }
};

[[noreturn]] void refuse_filter(const FilterTerm& filter, const CellLayout& layout) {
    fail(Errc::bad_input, "this dataset has no filter '{}'; {}", printable(filter.text()),
         layout.filters().empty() ? "it has none at all" : "it offers " + layout.filters() + ": see /filtering_terms");
}

}  // namespace

Audience Audience::parse(const std::vector<FilterTerm>& filters, const CellLayout& layout) {
    Audience audience;
    BandRange bands;
    for (const auto& filter : filters) {
        const auto term = filter.comparison.empty() ? try_parse_term(filter.id) : std::nullopt;
        if (const auto sex = sex_in(filter); sex && layout.has(Filter::sex)) {
            if (std::exchange(audience.sex, sex).value_or(*sex) != *sex)
                fail(Errc::bad_input, "'{}' is a second sex, and all filters must hold; ask for one at a time",
                     printable(filter.text()));
        } else if (is_age(filter) && layout.has(Filter::age)) {
            bands.narrow(filter);
        } else if (!term || !std::ranges::binary_search(layout.terms(), *term)) {
            refuse_filter(filter, layout);
        } else if (std::exchange(audience.phenotype, term).value_or(*term) != *term) {
            fail(Errc::bad_input, "'{}' is a second phenotype; ask for one at a time, since a person can have both",
                 printable(filter.text()));
        }
    }
    if (std::ranges::any_of(filters, is_age)) {
        // Band 0 is "unknown", which no range of ages includes.
        for (auto band = bands.first; band < bands.last; ++band) audience.ages.insert(static_cast<AgeBand>(band + 1));
    }
    return audience;
}

std::vector<Selection> Audience::groups(const CellLayout& layout) const {
    std::vector<Selection> groups;
    for (const auto age : ages) groups.push_back({sex, age, phenotype});
    if (ages.empty()) groups.push_back({sex, std::nullopt, phenotype});
    (void)layout.offset(groups.front());
    return groups;
}

}  // namespace bioeth::gateway
