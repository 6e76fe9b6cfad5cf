#pragma once

#include "client/network/coprocessors.hpp"
#include "fhe/keys/threshold.hpp"

namespace bioeth::client {

/// A network's key parties. Safe to share among threads.
class KeyParties {
public:
    /// As for Coprocessors.
    KeyParties(const protocol::Deployment& deployment, fhe::Committee committee, std::string authority, Notify notify);

    /// Fails unless enough are up and serve the contract, so that no quota is spent on an answer that cannot be read.
    void check_ready(const chain::Address& contract) const;
    /// Decrypts a result that `contract` has released to `user`. Replies are encrypted to a key made for this call.
    [[nodiscard]] __uint128_t decrypt(const chain::SigningKey& user, const chain::Address& contract,
                                      const protocol::ResultRequest& released, AttestedResult result) const;
    /// With this many parties, every piece of the key has t+1 holders among them.
    [[nodiscard]] std::size_t needed() const { return 2 * committee_.tolerated() + 1; }

private:
    [[nodiscard]] Bytes call(std::size_t party, const http::Call& call) const;

    const protocol::Deployment& deployment_;
    fhe::Committee committee_;
    std::string authority_;
    Notify notify_;
};

}  // namespace bioeth::client
