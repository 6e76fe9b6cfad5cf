#pragma once

#include "cli/options/command.hpp"
#include "cli/options/context.hpp"

namespace bioeth::cli {

void add_network_status(Command network, const Context& context);

}  // namespace bioeth::cli
