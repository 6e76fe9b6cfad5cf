#pragma once

#include "cli/options/command.hpp"
#include "reading/finding.hpp"

namespace bioeth::cli {

void add_accept_option(Command command, std::vector<std::string>& names);
/// Errc::bad_input, with the choices, for a name that is no finding's.
[[nodiscard]] std::set<reading::Finding> parse_findings(const std::vector<std::string>& names);

}  // namespace bioeth::cli
