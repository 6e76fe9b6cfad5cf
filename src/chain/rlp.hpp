#pragma once

#include "core/bytes.hpp"

/// Recursive Length Prefix encoding (Ethereum yellow paper, appendix B).
namespace bioeth::chain::rlp {

[[nodiscard]] Bytes string(ByteView bytes);
[[nodiscard]] Bytes number(std::uint64_t value);
/// A big-endian number of any size.
[[nodiscard]] Bytes number(ByteView value);
/// `items` are already encoded.
[[nodiscard]] Bytes list(const std::vector<Bytes>& items);

}  // namespace bioeth::chain::rlp
