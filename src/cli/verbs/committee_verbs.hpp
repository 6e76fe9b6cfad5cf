#pragma once

#include "cli/options/command.hpp"
#include "cli/options/context.hpp"

// The parts of `bioeth committee`.

namespace bioeth::cli {

/// offer, plan, approve, run and cancel.
void add_committee_change(Command committee, const Context& context);

}  // namespace bioeth::cli
