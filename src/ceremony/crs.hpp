#pragma once

#include "ceremony/party.hpp"
#include "ceremony/powers.hpp"
#include "fhe/inputs/proofs.hpp"

namespace bioeth::ceremony {

/// Both founders of `takers` take a turn on `n` powers, so one is honest, and everyone checks each turn.
[[nodiscard]] Powers make_powers(Party& party, const std::string& label, std::size_t n, Pair takers);

/// The stored form of a CRS.
[[nodiscard]] Bytes make_crs(Party& party, const fhe::ProofShape& shape, Pair takers);

}  // namespace bioeth::ceremony
