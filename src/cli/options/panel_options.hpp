#pragma once

#include "cli/options/cohort_options.hpp"
#include "genomics/cohort/own_variants.hpp"

namespace bioeth::cli {

/// The options that say which cells to count.
struct PanelOptions {
    std::optional<std::string> dictionary;
    std::optional<std::string> build;
    std::string filters;
    std::optional<std::string> terms;
    bool genotypes = false;

    [[nodiscard]] genomics::CellLayout layout() const;
    /// Checked as far as counting needs. Nothing with --build alone, and Errc::bad_input with neither option or when
    /// they disagree.
    [[nodiscard]] std::optional<genomics::Dictionary> open_dictionary() const;
};

/// A cohort, and the variants to count it against on this machine: those of --dict, or with --build all of its own.
class LocalCohort {
public:
    LocalCohort(const CohortOptions& cohort, const PanelOptions& panel, reading::Findings& findings);

    [[nodiscard]] bool has_panel() const { return panel_.has_value(); }
    [[nodiscard]] const genomics::CountRequest& request() const { return own_ ? own_->request() : request_; }
    [[nodiscard]] const genomics::Dictionary& dictionary() const { return own_ ? own_->dictionary() : *panel_; }

private:
    genomics::CountRequest request_;
    std::optional<genomics::Dictionary> panel_;
    std::optional<genomics::OwnVariants> own_;
};

/// Fails with Errc::bad_input when `output` is one of the files that the options name.
void require_distinct_output(const std::string& output, const CohortOptions& cohort, const PanelOptions& panel);

}  // namespace bioeth::cli
