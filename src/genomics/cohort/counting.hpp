#pragma once

#include <functional>

#include "genomics/cohort/counts.hpp"
#include "genomics/people/cells.hpp"
#include "genomics/people/census.hpp"
#include "reading/findings.hpp"

namespace bioeth::genomics {

struct CountRequest {
    /// VCF, BCF, .bed or .pgen files with genotypes, or one ready counts table. "-" is standard input.
    std::vector<fs::path> files;
    /// The samples to count, if not all.
    std::optional<fs::path> keep;
    std::optional<fs::path> people;
    std::optional<fs::path> ontology;
    std::optional<fs::path> reference;
    /// Counts what failed FILTER, an allele's AS_FilterStatus or a sample's FT.
    bool keep_failed = false;
    /// The user insists on the default, which a counts table may not have had.
    bool pass_only = false;
    /// Rows that suggest another build, or are unreadable on a marker, fail the count unless they are accepted. Under
    /// differential privacy, what a person adds must not depend on whether somebody else has caused a row.
    reading::Acceptance acceptance = {};
    /// More people than this, or a larger count in a table, is a failure.
    std::uint64_t max_people = 0xffffffff;
    /// The people to leave out, even if `keep` lists them.
    std::optional<fs::path> remove;
    /// A call below either is missing. One without a value is kept, as bcftools and PLINK keep it.
    std::uint64_t min_gq = 0;
    std::uint64_t min_dp = 0;
    /// With no dictionary and no reference, the user vouches that indels are left-aligned and REF is the genome's.
    bool assume_normalized = false;
    /// A BED file of the bases that were sequenced. Elsewhere, someone with no row was not read.
    std::optional<fs::path> regions = {};
    /// The dictionary is that of OwnVariants, and no panel.
    bool has_own_dictionary = false;
    /// Hears who is counted, unless it is a counts table.
    std::function<void(Census)> on_census = {};
};

/// How many people in each cell have at least one copy of its marker's allele. Fails with Errc::bad_input. The caller
/// must show `findings`, and decide what to do about those that are raised.
[[nodiscard]] Counts count_carriers(const CountRequest& request, const Dictionary& dictionary, const CellLayout& layout,
                                    reading::Findings& findings);

/// How many cells of the dictionary's markers have a carrier.
[[nodiscard]] std::uint64_t count_entries(const Counts& counts, const Dictionary& dictionary, const CellLayout& layout);

/// Adds the cells of one more marker, after the dictionary's last, which everyone carries.
void add_everyone(Counts& counts, const Dictionary& dictionary, const CellLayout& layout);

}  // namespace bioeth::genomics
