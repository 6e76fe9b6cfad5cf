#include "genomics/people/profiles.hpp"

#include "core/text.hpp"
#include "genomics/people/ontology.hpp"

namespace bioeth::genomics {
namespace {

/// Finds which of a layout's terms a person's terms imply.
class TermMatcher {
public:
    TermMatcher(const CellLayout& layout, Ontology ontology) : ontology_{std::move(ontology)} {
        for (std::uint32_t index = 0; index < layout.terms().size(); ++index) {
            offered_.emplace(ontology_.current(layout.terms()[index]), index);
        }
    }

    std::vector<std::uint32_t> match(const std::set<std::string>& terms) {
        std::set<std::uint32_t> indices;
        for (const auto& term : terms) {
            const auto [known, is_new] = implied_.try_emplace(term);
            if (is_new) known->second = offered_ancestors(term);
            indices.insert(known->second.begin(), known->second.end());
        }
        return {indices.begin(), indices.end()};
    }

    /// People's terms are private, so messages give only their number.
    void report_unplaced(const CellLayout& layout, reading::Findings& findings) const {
        auto offered = layout.terms();
        std::erase_if(offered, [this](const std::string& term) { return ontology_.places(term); });
        if (!offered.empty()) {
            findings.warnings.push_back(
                fmt::format("the ontology lacks {} of the dataset's terms, which match only exactly: {}",
                            offered.size(), printable(join(offered, ", "))));
        }
        const auto unplaced =
            std::ranges::count_if(implied_, [this](const auto& each) { return !ontology_.places(each.first); });
        if (unplaced > 0) {
            findings.warnings.push_back(fmt::format(
                "the ontology lacks {} of the people's terms, or has them as obsolete with no one replacement; they "
                "count under no ancestor. A newer release may have them",
                unplaced));
        }
    }

private:
    [[nodiscard]] std::vector<std::uint32_t> offered_ancestors(const std::string& term) const {
        std::vector<std::uint32_t> indices;
        for (const auto& ancestor : ontology_.implied_by(term)) {
            const auto [first, last] = offered_.equal_range(ancestor);
            for (auto each = first; each != last; ++each) indices.push_back(each->second);
        }
        return indices;
    }

    Ontology ontology_;
    /// Two of a dataset's terms may since have been merged.
    std::multimap<std::string, std::uint32_t> offered_;
    std::map<std::string, std::vector<std::uint32_t>> implied_;
};

void report_match(std::size_t matched, std::size_t samples, const fs::path& people, reading::Findings& findings) {
    findings.notes.push_back(fmt::format("{} of {} people matched to {}", matched, samples, people.string()));
    if (matched == samples) return;
    findings.raise_or_warn(
        2 * matched < samples, reading::Finding::poor_match,
        fmt::format("{} of {} people are unmatched in {}, and count under \"any\" and \"unknown\"; names "
                    "must agree exactly, in letter case and leading zeros too",
                    samples - matched, samples, people.string()));
}

}  // namespace

std::vector<Profile> profiles_of(const std::vector<const Person*>& entries, const CellLayout& layout,
                                 const std::optional<fs::path>& people, const std::optional<fs::path>& ontology,
                                 reading::Findings& findings) {
    std::vector<Profile> profiles(entries.size(), layout.offsets_of(Sex::unknown, AgeBand::unknown, {}));
    const bool has_filters = layout.cells_per_marker() > 1;
    const bool uses_traits = has_filters || layout.has_genotypes;
    const bool by_phenotype = layout.has(Filter::phenotype);
    if (!people) {
        if (has_filters)
            findings.raise(reading::Finding::missing_trait,
                           "there are filters but no --people, so everyone counts as unknown");
        return profiles;
    }
    const bool names_people =
        std::ranges::any_of(entries, [](const Person* entry) { return entry != nullptr && !entry->id.empty(); });
    if (!uses_traits && !names_people) {
        findings.warnings.emplace_back("there are no filters and no person ids, so --people changes no count");
    }

    TermMatcher terms{layout, ontology ? Ontology::read(*ontology) : Ontology{}};
    std::size_t matched = 0;
    std::size_t with_term = 0;
    for (std::size_t i = 0; i < entries.size(); ++i) {
        if (entries[i] == nullptr) continue;
        const auto& person = *entries[i];
        const auto indices = terms.match(person.terms);
        profiles[i] = layout.offsets_of(person.sex, person.age, indices);
        ++matched;
        with_term += indices.empty() ? 0 : 1;
    }
    if (uses_traits || names_people) report_match(matched, entries.size(), *people, findings);
    if (by_phenotype) {
        (with_term == 0 ? findings.warnings : findings.notes)
            .push_back(
                fmt::format("{} people have one of the {} phenotype terms{}", with_term, layout.terms().size(),
                            ontology ? " or a descendant" : " exactly; pass --ontology to count descendants too"));
        if (ontology) terms.report_unplaced(layout, findings);
    }
    return profiles;
}

}  // namespace bioeth::genomics
