#include "cli/verbs/network_verbs.hpp"
#include "cli/verbs/verbs.hpp"

namespace bioeth::cli {

void add_network_verbs(Command program, const Context& context) {
    auto group = program.group("network", "Deploy, join, upgrade or check a consortium's network");
    add_network_deploy(group, context);
    add_network_join(group, context);
    add_network_upgrade(group, context);
    add_network_status(group, context);
}

}  // namespace bioeth::cli
