#pragma once

#include "committee/resharing.hpp"

// Every old piece is split into a part for each new piece, and a new piece is the sum of its parts. All holders of an
// old piece derive the same split from its key. Each part but one is drawn from a seed, which is sent in its place.

namespace bioeth::committee {

/// What an old party has for a new one: the parts of each of its pieces that go into each of the recipient's.
[[nodiscard]] Secret parts_for(const Resharing& resharing, unsigned sender, const fhe::KeyShare& share,
                               unsigned recipient);
[[nodiscard]] Bytes seal_parts(const Resharing& resharing, unsigned sender, const chain::SigningKey& key,
                               unsigned recipient, const Secret& parts);
/// The most that one such letter can have.
[[nodiscard]] std::size_t largest_parts(const Resharing& resharing);

struct NewShare {
    /// In its stored form.
    Secret share;
    /// Old parties whose parts were false, and were outvoted.
    std::vector<unsigned> liars;
};

/// Takes a part only when t + 1 holders of its old piece have sent the same: Reason::plan_refused otherwise.
/// `piece_bytes` is the size of the network's pieces.
[[nodiscard]] NewShare make_share(const Resharing& resharing, unsigned recipient, const OfferSecrets& own,
                                  const Letters& contributions, const Letters& parts, std::size_t piece_bytes);

}  // namespace bioeth::committee
