#pragma once

#include "cli/command.hpp"
#include "cli/context.hpp"

namespace bioeth::cli {

// Each adds its verbs to the program. The context is filled in before any action runs.

}  // namespace bioeth::cli
