#pragma once

#include "client/network/session.hpp"

// Anyone can take a dataset's name, so a name alone is no reason to upload to a dataset or to ask it.

namespace bioeth::client {

/// Whether it is one of the home's own accounts, is listed in its network file, or has been remembered.
[[nodiscard]] bool knows_coordinator(const Session& session, const chain::Address& coordinator);
void remember_coordinator(const Home& home, const chain::Address& coordinator);

}  // namespace bioeth::client
