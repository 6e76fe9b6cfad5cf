#pragma once

#include "chain/rpc.hpp"
#include "core/reason.hpp"

// What the Beacon's contracts refuse, in plain words.

namespace bioeth::protocol {

/// A chain::WordRevert.
[[nodiscard]] std::optional<Error> word_refusal(const chain::Revert& revert);

/// The chain's node, with its refusals so worded.
[[nodiscard]] chain::Rpc node_at(const std::string& url, const std::string& authority_file = {});

/// An error of a contract's, for a client that foresees the refusal and spares itself the work.
[[nodiscard]] Error contract_error(const std::string& contract, Reason reason, std::vector<chain::AbiValue> fields);
[[nodiscard]] inline Error registry_error(Reason reason, std::vector<chain::AbiValue> fields) {
    return contract_error("BeaconRegistry", reason, std::move(fields));
}

}  // namespace bioeth::protocol
