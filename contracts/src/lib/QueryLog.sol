// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {Limits, Quota} from "../Types.sol";

/// @notice Works out a requester's quota from its log: the block numbers of its queries, in order.
/// @dev Keeping every block number makes the window exact. A counter that resets would admit twice
/// the limit around each reset.
library QueryLog {
    uint64 internal constant UNLIMITED = type(uint64).max;

    /// @notice The first block, from this one on, in which `limits` admit another query.
    function nextFreeBlock(uint64[] storage log, Limits memory limits) internal view returns (uint64) {
        uint256 used = log.length;
        if (limits.lifetimeQueries != 0 && used >= limits.lifetimeQueries) return UNLIMITED;
        if (limits.queries == 0 || used < limits.queries) return uint64(block.number);
        uint64 freed = log[used - limits.queries] + limits.windowBlocks;
        return freed > block.number ? freed : uint64(block.number);
    }

    function quota(uint64[] storage log, Limits memory limits) internal view returns (Quota memory left) {
        left.lifetimeRemaining = _left(limits.lifetimeQueries, log.length);
        left.remaining = _left(limits.queries, _countWithin(log, limits.windowBlocks));
        if (left.lifetimeRemaining < left.remaining) left.remaining = left.lifetimeRemaining;
        left.nextFreeBlock = nextFreeBlock(log, limits);
    }

    /// @notice Takes from `left` what was spent under the earlier registry, which shows only what is left there.
    function deduct(Quota memory left, Limits memory limits, Quota memory before, Limits memory limitsBefore)
        internal
        view
    {
        if (limitsBefore.lifetimeQueries != 0) {
            left.lifetimeRemaining =
                _less(left.lifetimeRemaining, limitsBefore.lifetimeQueries - before.lifetimeRemaining);
        }
        // Otherwise the cap is what leaves so few, and it has been deducted.
        if (before.remaining < before.lifetimeRemaining) {
            left.remaining = _less(left.remaining, limitsBefore.queries - before.remaining);
        }
        if (left.lifetimeRemaining < left.remaining) left.remaining = left.lifetimeRemaining;
        if (left.lifetimeRemaining == 0) {
            left.nextFreeBlock = UNLIMITED;
        } else if (left.remaining == 0 && left.nextFreeBlock == block.number) {
            // The earlier queries' blocks are not known, so this is the latest that it can be.
            left.nextFreeBlock += limits.windowBlocks;
        }
    }

    function _less(uint64 number, uint64 spent) private pure returns (uint64) {
        return spent < number ? number - spent : 0;
    }

    function _countWithin(uint64[] storage log, uint256 windowBlocks) private view returns (uint256) {
        uint256 low = 0;
        uint256 high = log.length;
        while (low < high) {
            uint256 middle = (low + high) / 2;
            if (log[middle] + windowBlocks > block.number) high = middle;
            else low = middle + 1;
        }
        return log.length - low;
    }

    function _left(uint32 limit, uint256 used) private pure returns (uint64) {
        if (limit == 0) return UNLIMITED;
        return used < limit ? uint64(limit - used) : 0;
    }
}
