#pragma once

#include <cstdint>
#include <set>
#include <span>
#include <string>
#include <string_view>

namespace bioeth::reading {

/// Something in a user's files that would make a count wrong, or give a person away. docs/files.md lists them.
enum class Finding : std::uint8_t {
    poor_match,
    other_build,
    other_dictionary,
    unknown_contig,
    missing_chromosome,
    not_left_aligned,
    swapped_marker,
    allele_order,
    unreadable_allele,
    unclear_filter,
    no_calls,
    missing_quality,
    missing_rows,
    missing_trait,
    denied_phenotype,
    same_sample_name,
    missed_withdrawal,
    no_consent,
    look_alikes,
    unknown_sex,
    removed_person,
    other_options,
    small_update,
    swapped_cohort,
    site_filters,
    repeated_person,
    unchecked_table,
};

struct FindingKind {
    /// Which uploads it stops.
    enum Reach : std::uint8_t { all, private_only };

    Finding finding;
    /// Released: options and counts tables hold it.
    std::string_view name;
    Reach reach;
    /// One person could move a cell by more than one, so under differential privacy it cannot be accepted.
    bool breaks_privacy;
    /// For a counts table, which keeps the name alone.
    std::string_view meaning;
};

[[nodiscard]] std::span<const FindingKind> finding_kinds();
[[nodiscard]] const FindingKind& kind_of(Finding finding);
/// Null for a name that this program does not know.
[[nodiscard]] const FindingKind* finding_named(std::string_view name);
/// With spaces between them, as --accept takes them.
[[nodiscard]] std::string names_of(const std::set<Finding>& findings);

}  // namespace bioeth::reading
