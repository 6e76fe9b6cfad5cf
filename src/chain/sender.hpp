#pragma once

#include "chain/courier.hpp"

namespace bioeth::chain {

struct SendOptions {
    OnSigned on_signed = {};
    /// Of its gas, if the caller has just had one made.
    std::optional<std::uint64_t> estimate = {};
    /// Once the node has taken it, and before it is mined.
    std::function<void()> on_sent = [] {};
};

/// A size of call that one transaction has room for.
struct Fit {
    std::uint64_t size;
    /// Its estimate. Size 1 is the last resort, and has none.
    std::optional<std::uint64_t> gas = {};
};

/// Sends one account's transactions. Safe to share among threads, and among processes that share `lock_file`, beside
/// which it keeps its records.
class Sender {
public:
    /// A transaction counts as done once `confirmations` further blocks follow its own.
    Sender(Rpc rpc, ChainId chain, SigningKey key, fs::path lock_file, std::uint64_t confirmations);

    [[nodiscard]] const SigningKey& key() const { return key_; }
    [[nodiscard]] const Address& address() const { return key_.address(); }

    /// Returns the receipt of a success. A call that would revert is thrown as its Error, and not sent.
    /// If a program has died while the very same call waits to be mined, this one takes its place.
    Receipt send(const Call& call, const SendOptions& options = {}) const;
    /// Sees a transaction through that an earlier send() has left in doubt. Nothing if it has had no effect.
    [[nodiscard]] std::optional<Receipt> outcome_of(const Sent& sent) const;
    /// About the largest size, up to `most`, whose call takes at most half a block, and leaves a margin below the cap
    /// on a transaction's gas. Chains differ in those, and in what they charge.
    [[nodiscard]] Fit what_fits(std::uint64_t most, const std::function<Call(std::uint64_t size)>& call_of) const;
    /// Sends that call.
    Receipt send_what_fits(std::uint64_t most, const std::function<Call(std::uint64_t size)>& call_of) const;

private:
    [[nodiscard]] Outbox outbox() const;
    /// A slip that is ready for its first dispatch.
    [[nodiscard]] Slip prepare(const Call& call, const SendOptions& options) const;
    /// Sees an abandoned transaction through if the node has it, since all later ones would wait behind it, or if it
    /// `is_wanted`.
    void settle(Slip& slip, bool is_wanted) const;
    [[nodiscard]] bool is_known(const std::vector<Digest>& hashes) const;
    [[nodiscard]] std::uint64_t next_nonce(const Outbox& outbox) const;
    [[nodiscard]] std::uint64_t gas_for(const Call& call, const SendOptions& options) const;
    void note_block(std::uint64_t block) const;

    Rpc rpc_;
    ChainId chain_;
    SigningKey key_;
    fs::path lock_file_;
    std::uint64_t confirmations_;
};

/// Has `rpc` expect the block of the last transaction of any sender whose lock file is in `folder`. So the next command
/// of a script never reads the state from before the last one.
void expect_own_blocks(const Rpc& rpc, ChainId chain, const fs::path& folder);

}  // namespace bioeth::chain
