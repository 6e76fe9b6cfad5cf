#pragma once

#include "chain/rpc.hpp"

// Nodes have answered eth_getLogs short, with no error: over receipts that they had pruned, past their head, or from a
// broken index. So logs that must be whole are read from receipts, and held against their block's header.

namespace bioeth::chain {

/// How many headers to ask for at once.
inline constexpr std::uint64_t kBlocksPerPage = 100;
/// Reading every header is slow, so a search of history checks this many of the newest blocks, and takes the node's
/// word for the rest.
inline constexpr std::uint64_t kCheckedBlocks = 1000;

/// Blocks of one fork, in order. Reason::behind if the chain changed while they were read.
[[nodiscard]] std::vector<BlockHeader> linked_blocks(const Rpc& rpc, std::uint64_t first, std::uint64_t last);

/// False if the header's bloom shows that the block has no log that one of the filters matches.
[[nodiscard]] bool may_hold(const BlockHeader& block, const std::vector<LogFilter>& filters);

/// Every log of these blocks that one of the filters matches, whatever blocks those name. Reason::history_missing if
/// the node lacks any receipt of a block that may hold one.
[[nodiscard]] std::vector<Log> logs_in(const Rpc& rpc, std::span<const BlockHeader> blocks,
                                       const std::vector<LogFilter>& filters);

/// logs_in() of any number of blocks, a page at a time.
[[nodiscard]] std::vector<Log> checked_logs(const Rpc& rpc, std::uint64_t first, std::uint64_t last,
                                            const std::vector<LogFilter>& filters);

}  // namespace bioeth::chain
