#pragma once

#include "cli/options/cohort_options.hpp"
#include "client/dataset/panel.hpp"

namespace bioeth::cli {

void add_report_option(Command command, std::optional<std::string>& path);

/// Writes a page for a data steward to read and keep, for its owner alone: what was counted, how, and what came to
/// light. It holds no sample name, no genotype and no count of carriers. `purpose` completes "Made for ...", and
/// `is_private` is as in reading::Acceptance.
void save_report(const std::string& path, const std::string& purpose, const CohortOptions& cohort,
                 const client::Panel& panel, const reading::Findings& findings, bool is_private = false);

}  // namespace bioeth::cli
