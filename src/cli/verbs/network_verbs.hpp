#pragma once

#include "cli/options/command.hpp"
#include "cli/options/context.hpp"

// The parts of `bioeth network`.

namespace bioeth::cli {

void add_network_deploy(Command network, const Context& context);
void add_network_join(Command network, const Context& context);
void add_network_upgrade(Command network, const Context& context);
void add_network_status(Command network, const Context& context);

}  // namespace bioeth::cli
