#pragma once

#include "ceremony/channel.hpp"
#include "ceremony/key_output.hpp"
#include "fhe/keys/threshold.hpp"

namespace bioeth::ceremony {

/// Four founders with accounts of their own, for a ceremony within one process.
struct LocalFounders {
    LocalFounders();

    std::vector<chain::SigningKey> keys;
    Plan plan;
    ByFounder<Outbox> outboxes;
};

/// Runs a whole ceremony in this process, which then knows every secret, and says so in the manifest. The new `folder`
/// appears whole or not at all, with a share for each of the `committee`.
void deal_keys(const fs::path& folder, const fhe::Committee& committee, const Notify& notify);

}  // namespace bioeth::ceremony
