#pragma once

#include "chain/abi.hpp"

namespace bioeth::chain {

/// A contract's revert data in plain words. The Error's reason is the name of the contract's error.
[[nodiscard]] Error revert_error(ByteView data);

/// The registry's error of this name, for a client that foresees the refusal and spares itself the work.
[[nodiscard]] Error contract_error(std::string_view name, std::vector<AbiValue> fields);

/// The plain name of a value of the registry's Stage.
[[nodiscard]] std::string_view stage_name(std::uint64_t stage);

}  // namespace bioeth::chain
