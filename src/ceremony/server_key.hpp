#pragma once

#include "ceremony/secret_keys.hpp"

namespace bioeth::ceremony {

/// Gives the stored form of the server key to `write`, part by part.
void make_server_key(Party& party, const SecretKeys& secrets, const std::function<void(ByteView)>& write);

}  // namespace bioeth::ceremony
