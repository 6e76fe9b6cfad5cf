#pragma once

#include "cli/cohort_options.hpp"

namespace bioeth::cli {

/// The options that say which cells to count.
struct PanelOptions {
    std::string dictionary;
    std::string filters;
    std::optional<std::string> terms;

    [[nodiscard]] genomics::CellLayout layout() const;
    /// Checked as far as counting needs.
    [[nodiscard]] genomics::Dictionary open_dictionary() const;
};

/// Fails with Errc::bad_input when `output` is one of the files that the options name.
void require_distinct_output(const std::string& output, const CohortOptions& cohort, const PanelOptions& panel);

}  // namespace bioeth::cli
