#pragma once

#include <map>

#include "genomics/people/census.hpp"
#include "genomics/people/list_match.hpp"
#include "genomics/people/profiles.hpp"

namespace bioeth::genomics {

/// The files that say who is counted, and as what.
struct PeopleFiles {
    std::optional<fs::path> keep;
    std::optional<fs::path> remove;
    std::optional<fs::path> sheet;
    std::optional<fs::path> ontology;
    /// Whether census() will be called, for which all names of `remove` are kept.
    bool takes_census = false;
};

/// Leads from the columns of a cohort's files to its samples, and from those to the people who are counted.
/// Every failure is Errc::bad_input.
class Roster {
public:
    static constexpr std::uint32_t kLeftOut = 0xffffffff;

    /// Numbers a file's column. `family` is empty except in a PLINK set.
    [[nodiscard]] std::uint32_t add_column(const std::string& family, const std::string& name);
    /// Call it once, after the last column. Gives each person's profile.
    [[nodiscard]] std::vector<Profile> settle(const PeopleFiles& files, const CellLayout& layout,
                                              reading::Findings& findings);

    /// By person, after settle().
    [[nodiscard]] const std::vector<Sex>& sexes() const { return sexes_; }

    /// After settle().
    [[nodiscard]] Census census() const;

    // Both take a result of add_column(), and give kLeftOut for someone who is not counted.
    [[nodiscard]] std::uint32_t sample_of(std::uint32_t column) const;
    [[nodiscard]] std::uint32_t person_of(std::uint32_t column) const {
        return person_by_sample_[sample_by_column_[column]];
    }

private:
    void name_samples();
    void find_in_sheet();
    void keep_only(const fs::path& list, reading::Findings& findings);
    void remove(const fs::path& list, bool keeps_names, reading::Findings& findings);
    /// Gives each person's entry in the sheet.
    [[nodiscard]] std::vector<const Person*> number_people(reading::Findings& findings);

    /// By name and family.
    std::map<std::pair<std::string, std::string>, std::uint32_t> columns_;
    std::vector<std::uint32_t> sample_by_column_;
    KnownSamples known_;
    /// By sample.
    std::vector<bool> is_counted_;
    std::vector<bool> is_removed_;
    /// Names to remove that are not in the cohort, but may be in a later one.
    std::set<std::string> absent_;
    std::vector<std::uint32_t> person_by_sample_;
    std::vector<Sex> sexes_;
};

}  // namespace bioeth::genomics
