#pragma once

#include "chain/courier.hpp"

namespace bioeth::chain {

struct SendOptions {
    /// If a program has died while a transaction of the same purpose waits to be mined, this one takes its place. By
    /// default only the very same call has the same purpose.
    std::optional<Digest> purpose = {};
    OnSigned on_signed = {};
    /// Of its gas, if the caller has just had one made.
    std::optional<std::uint64_t> estimate = {};
};

/// The purpose of a call whose bytes differ each time, as an encrypted question's do: its contract, its function and
/// its first argument.
[[nodiscard]] SendOptions in_place_of_its_like(const Call& call);

/// Sends one account's transactions. Safe to share among threads, and among processes that share `lock_file`, beside
/// which it keeps its records.
class Sender {
public:
    /// A transaction counts as done once `confirmations` further blocks follow its own.
    Sender(Rpc rpc, ChainId chain, SigningKey key, fs::path lock_file, std::uint64_t confirmations);

    [[nodiscard]] const SigningKey& key() const { return key_; }
    [[nodiscard]] const Address& address() const { return key_.address(); }

    /// Returns the receipt of a success. A call that would revert is thrown as its Error, and not sent.
    Receipt send(const Call& call, const SendOptions& options = {}) const;
    /// Sends the call of the largest size, halving from `most`, that takes at most half a block. Chains differ in that,
    /// and in what they charge.
    Receipt send_what_fits(std::uint64_t most, const std::function<Call(std::uint64_t size)>& call_of) const;

private:
    /// A slip that is ready for its first dispatch, and how many of its hashes are of some other call.
    [[nodiscard]] std::pair<Slip, std::size_t> prepare(const Call& call, const SendOptions& options) const;
    /// Sees an abandoned transaction through if the node has it, since all later ones would wait behind it.
    void settle(Slip& slip) const;
    /// For an abandoned query whose nonce is used. It fails once, so that running a command again never pays twice
    /// unasked.
    void stop_if_paid_already(Slip& slip) const;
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
