#include "genomics/people/sheet_key.hpp"

#include "genomics/people/id_columns.hpp"
#include "genomics/people/no_value.hpp"

namespace bioeth::genomics {

bool names_no_sample(std::string_view cell, const SampleIndex& cohort) {
    return is_unrecorded(cell) && !cohort.contains(std::string{cell});
}

std::string SheetKey::name_in(const RowNames& row, const SampleIndex& cohort) const {
    const auto id = row.ids[names_no_sample(row.ids[column], cohort) ? fallback : column];
    return with_family && !names_no_sample(id, cohort) ? joined_name(row.family, id) : std::string{id};
}

SheetKeyChoice::SheetKeyChoice(std::size_t columns, const SampleIndex& cohort) : cohort_{cohort} {
    for (std::size_t column = 0; column < columns; ++column) {
        for (std::size_t step = 0; step < columns; ++step) {
            // FID_IID goes first, since it tells apart the namesakes of two families.
            for (const bool with_family : {true, false}) {
                tallies_.push_back({{column, (column + step) % columns, with_family}});
            }
        }
    }
}

void SheetKeyChoice::add(const RowNames& row) {
    struct Lookup {
        bool is_blank;
        SampleIndex::const_iterator alone, with_family;
    };
    std::vector<Lookup> lookups;
    for (const auto id : row.ids) {
        lookups.push_back({names_no_sample(id, cohort_), cohort_.find(std::string{id}),
                           row.family.empty() ? cohort_.end() : cohort_.find(joined_name(row.family, id))});
    }
    for (auto& [key, is_found, found] : tallies_) {
        const auto& lookup = lookups[lookups[key.column].is_blank ? key.fallback : key.column];
        const auto named = key.with_family ? lookup.with_family : lookup.alone;
        if (named == cohort_.end()) continue;
        const std::size_t sample = named->second;
        if (sample >= is_found.size()) is_found.resize(sample + 1);
        if (!is_found[sample]) ++found;
        is_found[sample] = true;
    }
}

SheetKey SheetKeyChoice::best() const {
    const auto most = std::ranges::max_element(tallies_, {}, &Tally::found);
    return most->found == 0 ? SheetKey{} : most->key;
}

}  // namespace bioeth::genomics
