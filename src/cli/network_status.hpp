#pragma once

#include "cli/command.hpp"
#include "cli/context.hpp"

namespace bioeth::cli {

void add_network_status(Command network, const Context& context);

}  // namespace bioeth::cli
