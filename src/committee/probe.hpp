#pragma once

#include "committee/resharing.hpp"

// Before anyone signs a new committee, the old shares encrypt zero and the new ones must open it. The masks come from
// the plan's id, so nobody chooses them, and the flooding is the noise. That shows no more than any ciphertext does.

namespace bioeth::committee {

/// An old party's letter.
[[nodiscard]] Bytes probe_with(const Resharing& resharing, const fhe::KeyShare& share, const chain::SigningKey& key);
/// A new party's letter, with the digest of its share.
[[nodiscard]] Bytes report_on(const Resharing& resharing, const fhe::KeyShare& share, const Digest& digest,
                              const chain::SigningKey& key);

/// The digests of the new shares. Reason::plan_refused unless every one of them has opened the probe.
[[nodiscard]] std::vector<Digest> proven_shares(const Resharing& resharing, const Letters& probes,
                                                const Letters& reports);

}  // namespace bioeth::committee
