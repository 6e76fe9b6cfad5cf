#pragma once

#include "coprocessor/follow/chain_view.hpp"
#include "coprocessor/intake/proof_gate.hpp"
#include "coprocessor/store/stores.hpp"
#include "protocol/public_keys.hpp"
#include "service/metrics.hpp"

namespace bioeth::coprocessor {

/// Who a request comes from.
struct Caller {
    std::string peer;
    /// Of input_request().
    chain::Signature signature;
};

/// Takes clients' inputs. One is signed for only once its proof holds and it is on disk: without a proof, a crafted one
/// would decrypt to bits of the network's key. Safe to share among threads.
class InputDesk {
public:
    InputDesk(const ChainView& view, Stores& stores, ProofGate& gate, service::Metrics& metrics,
              const protocol::PublicKeys& keys, const chain::SigningKey& signer)
        : view_{view},
          stores_{stores},
          gate_{gate},
          metrics_{metrics},
          network_{view.deployment.network},
          keys_{keys},
          signer_{signer} {}

    [[nodiscard]] chain::Signature attest_inputs(const protocol::InputRequest& request, const Caller& caller) const;
    /// A signature for each question, one after another.
    [[nodiscard]] Bytes attest_questions(const protocol::QuestionRequest& request, const Caller& caller) const;
    /// Checks a pad's proof ahead of its question. True if its sender is worth further work.
    [[nodiscard]] bool take_pad(const protocol::InputRequest& request, const Caller& caller) const;

private:
    /// That of the dataset's tables, once the values are seen to be at most so many of its questions.
    [[nodiscard]] Digest commitment_for(const protocol::InputContext& context, std::size_t most_questions) const;
    void require_pads(const protocol::InputContext& context) const;
    /// Anyone can make a proof in another's name, or send on one that they have seen.
    void check_sender(const protocol::InputContext& context, const protocol::Handle& handle,
                      const Caller& caller) const;
    /// Whether the dataset is served first, and its coordinator has named the input's sender. Refuses a guest's entries
    /// when the guests' store is full.
    [[nodiscard]] bool admit_sender(const protocol::InputRequest& request, const DatasetState& dataset) const;
    /// Verifies it, and stores it under its input_handles(). True if it is safe from making room for others.
    bool take(const protocol::InputRequest& request, const std::vector<protocol::Handle>& handles,
              const std::string& peer) const;
    [[nodiscard]] bool holds(const protocol::Handle& id, const fhe::CompactList& list) const;

    const ChainView& view_;
    Stores& stores_;
    ProofGate& gate_;
    service::Metrics& metrics_;
    const protocol::Network& network_;
    const protocol::PublicKeys& keys_;
    const chain::SigningKey& signer_;
};

}  // namespace bioeth::coprocessor
