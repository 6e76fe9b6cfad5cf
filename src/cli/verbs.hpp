#pragma once

#include "cli/command.hpp"
#include "cli/context.hpp"

namespace bioeth::cli {

// Each adds its verbs to the program. The context is filled in before any action runs.

void add_dict_verbs(Command program, const Context& context);
void add_count_verb(Command program, const Context& context);
void add_synth_verb(Command program, const Context& context);

}  // namespace bioeth::cli
