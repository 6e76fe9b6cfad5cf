#pragma once

#include "cli/options/context.hpp"
#include "client/network/session.hpp"
#include "tiers/table.hpp"

namespace bioeth::cli {

/// The chosen account on the home folder's network, with progress messages on stderr.
[[nodiscard]] inline client::Session connect(const Context& context) {
    return {client::Home{context.home()}, context.account, tiers::all(), note};
}

}  // namespace bioeth::cli
