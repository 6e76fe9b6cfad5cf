#pragma once

#include "coprocessor/follow/chain_view.hpp"
#include "protocol/pads.hpp"

namespace bioeth::coprocessor {

/// Knows whose signatures make a pad. Whoever could name them could have a crafted one taken, and learn the key. So it
/// follows no council but the one that its operator has joined. Safe to share among threads.
class PadCheck {
public:
    /// It refers to `view`.
    PadCheck(const ChainView& view, Database& database);

    /// Reason::pad_refused unless the confirmed epoch's key parties have signed it, or Reason::other_epoch.
    void check_new(const protocol::SignedPad& pad) const;
    /// The same for the pad's own epoch, once the chain has used it.
    void check_used(const protocol::SignedPad& pad) const;

private:
    void check_against(const protocol::SignedPad& pad, const protocol::Epoch& epoch) const;

    const ChainView& view_;
    /// Only on a network with no council.
    std::optional<protocol::Epoch> first_;
};

}  // namespace bioeth::coprocessor
