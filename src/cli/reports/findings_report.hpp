#pragma once

#include "cli/options/command.hpp"
#include "reading/findings.hpp"

namespace bioeth::cli {

/// A line for each reason for which rows were skipped or set apart.
[[nodiscard]] std::vector<std::string> describe_rows(const reading::Findings& findings);

/// Its text, with its name.
[[nodiscard]] std::string describe(const reading::Findings::Raised& raised);

/// On stderr.
void print_findings(const reading::Findings& findings);

/// Errc::bad_input if a dictionary would tell everyone which variants a cohort has, unless that `is_meant`.
void require_public_input(const reading::Findings& findings, bool is_meant);
void add_publish_flag(Command command, bool& is_meant);

}  // namespace bioeth::cli
