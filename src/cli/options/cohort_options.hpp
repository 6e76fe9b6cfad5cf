#pragma once

#include "cli/options/command.hpp"
#include "genomics/cohort/counting.hpp"

namespace bioeth::cli {

/// The options that say whose genotypes to count.
struct CohortOptions {
    std::vector<std::string> inputs;
    std::optional<std::string> keep;
    std::optional<std::string> remove;
    std::optional<std::string> people;
    std::optional<std::string> ontology;
    std::optional<std::string> reference;
    std::optional<std::string> regions;
    bool assume_normalized = false;
    bool keep_failed = false;
    bool pass_only = false;
    std::uint64_t min_gq = 0;
    std::uint64_t min_dp = 0;
    bool allow_poor_match = false;
    std::vector<std::string> accepted;
};

/// Declares the options, and the inputs as the last positional argument: declare any other positional first.
void add_cohort_options(Command command, CohortOptions& options);

[[nodiscard]] genomics::CountRequest request_of(const CohortOptions& options);

/// Fails with Errc::bad_input when `output` is one of the files that the options name, or of a PLINK set among them.
void require_distinct_output(const std::string& output, const CohortOptions& options);

}  // namespace bioeth::cli
