// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {FheType} from "@fhevm/solidity/lib/FheType.sol";
import {CoprocessorConfig} from "@fhevm/solidity/lib/Impl.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {BeaconRegistry} from "./BeaconRegistry.sol";
import {TableBeacon} from "./TableBeacon.sol";
import {Rules} from "./Types.sol";

/// @title The keyed tier: each hospital's non-zero cells under hidden keys, with no list of variants
/// @notice Every hospital's table has the same size, so nobody learns how much of it is filled.
contract KeyedBeacon is TableBeacon {
    uint32 private constant MAX_ENTRIES = 11_000_000;
    uint8 private constant CELL_BITS = 24;
    uint256 private constant ROW_CELLS = 2048;
    uint256 private constant THIRDS = 3;
    uint256 private constant TAG_PLANES = 2;

    error BeaconEntriesInvalid(uint32 entries, uint32 maxEntries);
    error BeaconCountCouldOverflow(uint256 largestAnswer, uint8 countBits);

    constructor(BeaconRegistry registry, CoprocessorConfig memory config) TableBeacon(registry, config) {}

    /// @notice Fixes the table's shape and opens uploads. Coordinator only, once.
    /// @param entries The most non-zero cells that one contributor may have.
    function createDatasetStorage(bytes32 id, uint32 entries) external {
        REGISTRY.recordStorage(id, msg.sender);
        if (entries == 0 || entries > MAX_ENTRIES) revert BeaconEntriesInvalid(entries, MAX_ENTRIES);
        Rules memory rules = REGISTRY.getRules(id);
        uint256 largestAnswer = _largestAnswer(rules);
        uint256 countBits = _bitWidth(largestAnswer);
        if (countBits > CELL_BITS) revert BeaconCountCouldOverflow(largestAnswer, CELL_BITS);

        uint256 rows = Math.ceilDiv(Math.ceilDiv(38 * uint256(entries), 100) + 1000, ROW_CELLS);
        uint256 cells = THIRDS * (TAG_PLANES + _numbersUnder(rules)) * rows * ROW_CELLS;
        _createTable(id, Table(uint32(cells), CELL_BITS, CELL_BITS, uint8(countBits), 0, 0));
    }

    /// @dev How many numbers an entry has, each in a plane of its own. Reverts for rules that it cannot keep.
    function _numbersUnder(Rules memory) internal pure virtual returns (uint256) {
        return 1;
    }

    /// @dev Fresh noise, since an absent key has no cell to hold any. The sum is cut to the count's
    /// width. Otherwise a contributor that stores -1 would see from the sum's size whether it wrapped,
    /// and so whether anyone else is a carrier.
    function _releaseAnswer(bytes32 id, bytes32 answer, Rules memory rules)
        internal
        virtual
        override
        returns (bytes32)
    {
        if (rules.noiseBound != 0) {
            bytes32 sum = EXECUTOR.fheAdd(answer, EXECUTOR.fheRandBounded(rules.noiseBound, FheType.Uint32), ENCRYPTED);
            answer = EXECUTOR.fheBitAnd(sum, bytes32((uint256(1) << _countBits(id)) - 1), SCALAR);
        }
        return _release(answer, FheType.Uint32, rules.floor, msg.sender);
    }

    function _questionType() internal pure override returns (FheType) {
        return FheType.Uint128;
    }
}
