#pragma once

#include "committee/resharing.hpp"

// The new committee agrees on its pieces' keys as founders do: each is the hash of a contribution from every holder.

namespace bioeth::committee {

/// One letter for all of the new committee: a commitment to each of the sender's contributions, and a box for each
/// party with those that it needs.
[[nodiscard]] Bytes contribute(const Resharing& resharing, unsigned sender, const OfferSecrets& own);

/// For each piece of the recipient's. Reason::plan_refused names a party whose letter is missing or false.
[[nodiscard]] std::vector<Secret> agree_on_piece_keys(const Resharing& resharing, unsigned recipient,
                                                      const OfferSecrets& own, const Letters& contributions);

}  // namespace bioeth::committee
