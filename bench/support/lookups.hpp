#pragma once

#include <functional>

#include "fhe/inputs/proofs.hpp"

// Lookups alone, from the question's digits to the count's, with no chain or service. Each holds its tables. Their time
// does not depend on the values, and tests check those.

namespace bioeth::bench {

[[nodiscard]] fhe::CompactList encrypted_zeros(std::size_t count);

/// Of 24 bits.
[[nodiscard]] std::function<void()> packed_lookup(unsigned index_bits);
/// So many questions together, to their squashed counts of 12 bits among 10,000 cells.
[[nodiscard]] std::function<void()> squashed_list(std::size_t questions);
/// In four hospitals of a million entries. Counts have 20 bits, as by default.
[[nodiscard]] std::function<void()> keyed_lookup();

}  // namespace bioeth::bench
