#pragma once

#include "coprocessor/follow/chain_view.hpp"
#include "coprocessor/intake/proof_gate.hpp"
#include "coprocessor/store/stores.hpp"
#include "protocol/public_keys.hpp"

namespace bioeth::coprocessor {

/// Who a request comes from.
struct Caller {
    std::string peer;
    /// Of input_request() or question_request().
    chain::Signature signature;
};

/// Takes inputs with their proofs. One is signed for only once its proof holds and it is on disk: without a proof, a
/// crafted one would decrypt to bits of the network's key. Safe to share among threads.
class InputDesk {
public:
    InputDesk(const ChainView& view, Stores& stores, ProofGate& gate, const protocol::PublicKeys& keys,
              const chain::SigningKey& signer)
        : view_{view},
          stores_{stores},
          gate_{gate},

          network_{view.deployment.network},
          keys_{keys},
          signer_{signer} {}

    [[nodiscard]] chain::Signature attest_inputs(const protocol::InputRequest& request, const Caller& caller) const;

private:
    /// Whether the dataset is served first, and its coordinator has named the input's sender. Refuses a guest's entries
    /// when the guests' store is full.
    [[nodiscard]] bool admit_sender(const protocol::InputRequest& request, const DatasetState& dataset) const;
    /// Verifies it, and stores it under its input_handles().
    void take(const protocol::InputRequest& request, const std::vector<protocol::Handle>& handles,
              const std::string& peer) const;

    const ChainView& view_;
    Stores& stores_;
    ProofGate& gate_;

    const protocol::Network& network_;
    const protocol::PublicKeys& keys_;
    const chain::SigningKey& signer_;
};

}  // namespace bioeth::coprocessor
