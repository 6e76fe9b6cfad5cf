#pragma once

#include "chain/contract.hpp"
#include "protocol/committee.hpp"

namespace bioeth::protocol {

/// A plan as the council has it. All is zero for one that was never proposed.
struct PlanRecord {
    std::uint64_t expiry;
    /// Blocks, or 0.
    std::uint64_t cancelled;
    std::uint64_t enacted;
    Committee committee;
};

/// The contract that has every epoch's committee. Safe to share among threads.
class Council : public chain::Contract {
public:
    Council(chain::Rpc rpc, const chain::Address& address) : Contract{std::move(rpc), "Council", address} {}

    [[nodiscard]] Epoch newest_epoch(chain::BlockNumber at = {}) const { return epoch(0, at); }
    [[nodiscard]] Epoch epoch(std::uint64_t number, chain::BlockNumber at = {}) const;
    /// The epoch that held at a block, from a `later` one. It needs no old state of the node's.
    [[nodiscard]] Epoch epoch_at(std::uint64_t block, Epoch later, chain::BlockNumber at = {}) const;
    /// The id of the plan that it holds, or zero.
    [[nodiscard]] Digest pending(chain::BlockNumber at = {}) const { return read("getPending", {}, at).as<Digest>(); }
    [[nodiscard]] PlanRecord plan(const Digest& id, chain::BlockNumber at = {}) const;
};

}  // namespace bioeth::protocol
