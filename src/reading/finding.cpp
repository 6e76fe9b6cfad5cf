#include "reading/finding.hpp"

#include <algorithm>
#include <array>

#include "core/error.hpp"

namespace bioeth::reading {
namespace {

using enum Finding;
using enum FindingKind::Reach;

constexpr auto kKinds = std::to_array<FindingKind>({
    {poor_match, "poor-match", all, false, "few of the markers or people matched"},
    {other_build, "other-build", all, false, "the files seemed to be on another genome build"},
    {other_dictionary, "other-dictionary", all, false, "the counts were made with another dictionary"},
    {unknown_contig, "unknown-contig", all, false, "variants lay on contigs that nothing could check"},
    {missing_chromosome, "missing-chromosome", all, false, "the cohort had no row on a chromosome with markers"},
    {not_left_aligned, "not-left-aligned", all, false, "indels were not left-aligned; count again with --reference"},
    {swapped_marker, "swapped-marker", all, true,
     "REF and ALT of a marker were swapped, and no reference showed the dictionary to be right"},
    {allele_order, "allele-order", all, false, "nothing showed which of two alleles is REF"},
    {unreadable_allele, "unreadable-allele", all, true, "a row with an unreadable allele lay on a marker"},
    {unclear_filter, "unclear-filter", all, false, "a row did not say which of its alleles had failed a filter"},
    {no_calls, "no-calls", all, false, "the matched rows held no called genotype"},
    {missing_quality, "missing-quality", all, false, "no call had the field that a threshold needs"},
    {missing_rows, "missing-rows", all, false, "a table lacked rows that its other rows call for"},
    {missing_trait, "missing-trait", all, false, "nothing gave the trait that a filter needs"},
    {denied_phenotype, "denied-phenotype", all, false, "a column that was not read seemed to deny a phenotype"},
    {same_sample_name, "same-sample-name", all, false, "files of different people seemed to have one sample name"},
    {missed_withdrawal, "missed-withdrawal", all, false, "--remove seemed to miss someone who has withdrawn"},
    {no_consent, "no-consent", all, false, "people were counted whom the sheet marks as not taking part"},
    {look_alikes, "look-alikes", all, false, "two samples looked like one person"},
    {unknown_sex, "unknown-sex", all, false, "alleles on X were counted with no sexes, so men may be homozygous"},
    {removed_person, "removed-person", all, false, "someone was counted whom an earlier upload had removed"},
    {other_options, "other-options", all, false, "an option of the earlier version's upload was left out or changed"},
    {small_update, "small-update", all, false, "too few people had come or gone to hide among one another"},
    {swapped_cohort, "swapped-cohort", private_only, true, "REF and ALT of a marker were swapped in the cohort"},
    {site_filters, "site-filters", private_only, true,
     "a joint file's site filters were applied; count again with --keep-failed"},
    {repeated_person, "repeated-person", private_only, false, "one person may have been counted twice"},
    {unchecked_table, "unchecked-table", private_only, false,
     "its counts came from a table that did not say how it was counted"},
});

}  // namespace

std::span<const FindingKind> finding_kinds() {
    return kKinds;
}

const FindingKind& kind_of(Finding finding) {
    const auto* found = std::ranges::find(kKinds, finding, &FindingKind::finding);
    ensure(found != kKinds.end(), "every finding has a name");
    return *found;
}

const FindingKind* finding_named(std::string_view name) {
    const auto* found = std::ranges::find(kKinds, name, &FindingKind::name);
    return found == kKinds.end() ? nullptr : found;
}

std::string names_of(const std::set<Finding>& findings) {
    std::string names;
    for (const auto finding : findings) names.append(names.empty() ? "" : " ").append(kind_of(finding).name);
    return names;
}

}  // namespace bioeth::reading
