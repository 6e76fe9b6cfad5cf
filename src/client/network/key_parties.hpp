#pragma once

#include "client/network/coprocessors.hpp"
#include "client/network/pad.hpp"
#include "fhe/keys/threshold.hpp"

namespace bioeth::client {

/// The key parties of one epoch. Their calls fail with Reason::other_epoch if some go by another. Safe to share among
/// threads.
class KeyParties {
public:
    /// As for Coprocessors.
    KeyParties(const protocol::Deployment& deployment, protocol::Epoch epoch, Notify notify)
        : deployment_{deployment},
          epoch_{std::move(epoch)},
          sharing_{epoch_.committee.size(), epoch_.committee.tolerated},
          notify_{std::move(notify)} {}

    /// Fails unless enough are up and serve the contract, so that no quota is spent on an answer that cannot be read.
    void check_ready(const chain::Address& contract) const;
    /// Has them make a pad. The epoch and the sealing key in `terms` are set here.
    [[nodiscard]] Pad pad(protocol::PadTerms terms, const Digest& key_set, const fhe::PublicKey& key) const;

    /// Decrypts a result that `contract` has released to `user`. Replies are encrypted to a key made for this call.
    [[nodiscard]] __uint128_t decrypt(const chain::SigningKey& user, const chain::Address& contract,
                                      const protocol::ResultRequest& released, AttestedResult result) const;

private:
    [[nodiscard]] Bytes call(std::size_t party, const http::Call& call) const;
    [[nodiscard]] bool is_pad_reply_of(unsigned party, const Digest& id, ByteView encoded) const;
    [[noreturn]] void fail_for_lack(const std::vector<service::Outcome>& outcomes) const;

    const protocol::Deployment& deployment_;
    protocol::Epoch epoch_;
    fhe::Committee sharing_;
    Notify notify_;
};

/// Fails unless `health`, a reply of /healthz, is from the key party in that seat.
void check_party_health(const protocol::Epoch& epoch, std::size_t party, ByteView health);

}  // namespace bioeth::client
