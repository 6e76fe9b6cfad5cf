#pragma once

#include "reading/findings.hpp"

namespace bioeth::cli {

/// A line for each reason for which rows were skipped or set apart.
[[nodiscard]] std::vector<std::string> describe_rows(const reading::Findings& findings);

/// On stderr. Doubts are shown as warnings.
void print_findings(const reading::Findings& findings);

}  // namespace bioeth::cli
