#pragma once

#include "ceremony/channel.hpp"
#include "ceremony/key_output.hpp"

namespace bioeth::ceremony {

/// What one founder has before anybody has signed.
struct Founding {
    protocol::KeyManifest manifest;
    Secret share;
};

/// Makes every key with the other founders. Public files go into `folder`, unless it is null. Of the secrets, only the
/// share outlives this call.
[[nodiscard]] Founding make_keys(Channel& channel, const KeysFolder* folder);

/// Each founder vouches for its own share and signing key alone.
[[nodiscard]] protocol::CommitteeRecord form_committee(Channel& channel, const Secret& share,
                                                       const chain::SigningKey& signing_key);

/// Has all four sign the key set, and adds their signatures. A founder must have stored its share by then.
void sign_keys(Channel& channel, protocol::KeyManifest& manifest);

/// One founder's whole ceremony. Once it has signed, it keeps its share even if a signature does not come, since the
/// others may have all four. The folder then lacks its manifest.
void take_part(Channel& channel, PendingKeys& output);

}  // namespace bioeth::ceremony
