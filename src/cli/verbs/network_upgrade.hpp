#pragma once

#include "cli/options/command.hpp"

namespace bioeth::cli {

void add_network_upgrade(Command network, const Context& context);

}  // namespace bioeth::cli
