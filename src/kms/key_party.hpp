#pragma once

#include "fhe/keys/threshold.hpp"
#include "protocol/deployment.hpp"
#include "protocol/key_manifest.hpp"
#include "protocol/messages.hpp"
#include "service/served_contracts.hpp"
#include "service/service.hpp"

namespace bioeth::kms {

/// Holds one share of the key that opens results, and applies it for those whom the chain allows. It keeps no state.
class KeyParty {
public:
    /// `signer` must be one of the key parties' on chain, and `share` the share with the same number as that signer's
    /// position on chain.
    KeyParty(protocol::Network network, chain::SigningKey signer, const protocol::KeyFolder& keys, Secret share,
             std::set<chain::Address> named_contracts = {});

    /// Safe to call from many threads. Every refusal has a reason of its own.
    [[nodiscard]] protocol::DecryptReply decrypt(const protocol::DecryptRequest& request) const;
    /// Refers to this object.
    [[nodiscard]] service::Service service() const;

private:
    void check_permit(const protocol::DecryptRequest& request) const;
    void check_access(const protocol::DecryptRequest& request) const;

    protocol::Deployment deployment_;
    service::ServedContracts contracts_;
    chain::SigningKey signer_;
    fhe::KeyShare share_;
};

}  // namespace bioeth::kms
