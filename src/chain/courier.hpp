#pragma once

#include <functional>

#include "chain/outbox.hpp"
#include "chain/rpc.hpp"

namespace bioeth::chain {

/// A transaction that may have left.
struct Sent {
    std::uint64_t nonce = 0;
    /// Of every form that was signed, oldest first.
    std::vector<Digest> hashes = {};
};

/// Sees each signed form of a transaction before the node does. If it throws, that form does not leave.
using OnSigned = std::function<void(const Sent&)>;

/// Gets one slip's transaction mined. Its nonce never changes, so however often it is sent again or its fee raised, it
/// takes effect at most once. It refers to its arguments.
class Courier {
public:
    Courier(const Rpc& rpc, const SigningKey& key, Slip& slip, OnSigned on_signed = {})
        : rpc_{rpc}, key_{key}, slip_{slip}, on_signed_{std::move(on_signed)} {}

    /// Sends it at the going fee, and within bounds above any earlier form's. A refusal that more fee cannot mend is
    /// thrown.
    void dispatch();
    /// The receipt of whichever form is mined, once `confirmations` blocks follow it. Nothing if a transaction that is
    /// not on the slip has taken the nonce.
    [[nodiscard]] std::optional<Receipt> await(std::uint64_t confirmations);
    /// Of whichever form is mined by now.
    [[nodiscard]] std::optional<Receipt> receipt() const;

private:
    struct Fees {
        std::uint64_t priority;
        std::uint64_t most;
    };

    [[nodiscard]] Fees going_fees() const;
    [[nodiscard]] bool may_raise(const Fees& going) const;
    void sign_above_last(const Fees& going);
    void sign();
    /// False if the fee is not what is too high, or would then be too low for the next block.
    bool sign_under_cap();
    void broadcast();
    void urge(bool is_stuck);

    const Rpc& rpc_;
    const SigningKey& key_;
    Slip& slip_;
    OnSigned on_signed_;
    Bytes signed_;
};

}  // namespace bioeth::chain
