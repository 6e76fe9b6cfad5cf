#pragma once

#include "genomics/findings.hpp"

namespace bioeth::cli {

/// On stderr. Doubts are shown as warnings.
void print_findings(const genomics::Findings& findings);

}  // namespace bioeth::cli
