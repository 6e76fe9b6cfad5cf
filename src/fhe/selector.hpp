#pragma once

#include "fhe/server_key.hpp"

namespace bioeth::fhe {

/// Circuit bootstrapping: the top bit of `lwe`'s phase, which is at least 2^61 from changing, as a GGSW.
[[nodiscard]] Ggsw make_selector(const ServerKey& key, SmallLwe lwe);

/// The low `bits` bits of an input, given as its digits, each as a GGSW under the table key.
[[nodiscard]] std::vector<Ggsw> make_selectors(const ServerKey& key, std::span<const InputLwe> digits, unsigned bits);

}  // namespace bioeth::fhe
