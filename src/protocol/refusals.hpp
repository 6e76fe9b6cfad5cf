#pragma once

#include "chain/rpc.hpp"
#include "core/reason.hpp"

// What the Beacon's contracts refuse, in plain words.

namespace bioeth::protocol {

/// A chain::WordRevert.
[[nodiscard]] std::optional<Error> word_refusal(const chain::Revert& revert);

/// The chain's node, with its refusals so worded.
[[nodiscard]] chain::Rpc node_at(const std::string& url, const std::string& authority_file = {});

/// An error of the registry's, for a client that foresees the refusal and spares itself the work.
[[nodiscard]] Error registry_error(Reason reason, std::vector<chain::AbiValue> fields);

}  // namespace bioeth::protocol
