// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {FheType} from "@fhevm/solidity/lib/FheType.sol";
import {CoprocessorConfig} from "@fhevm/solidity/lib/Impl.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {BeaconRegistry} from "./BeaconRegistry.sol";
import {PrivacyBudgets} from "./PrivacyBudgets.sol";
import {TableBeacon} from "./TableBeacon.sol";
import {Rules} from "./Types.sol";

/// @title The packed tier: a dense table for each hospital, with a cell for every marker of a public list
contract PackedBeacon is PrivacyBudgets {
    uint32 private constant MAX_CELLS = 1 << 26;

    error BeaconCellsInvalid(uint32 cells, uint32 maxCells);
    error BeaconCellBitsInvalid(uint8 cellBits, uint256 least, uint256 most);
    error BeaconProvenBitsInvalid(uint8 provenBits, uint256 least, uint256 most);
    error BeaconCountCouldOverflow(uint256 largestAnswer, uint8 countBits);

    constructor(BeaconRegistry registry, CoprocessorConfig memory config) TableBeacon(registry, config) {}

    /// @notice Fixes the table's shape and opens uploads. Coordinator only, once.
    function createDatasetStorage(bytes32 id, uint32 cells, uint8 cellBits, uint8 provenBits) external {
        Rules memory rules = _recordStorage(id, cells);
        uint256 countBits = _bitWidth(_largestAnswer(rules));
        uint256 shareBits = Math.log2(Math.max(rules.noiseBound, 1));

        uint256 least = countBits + shareBits;
        uint256 most = _mostSummedBits(rules);
        if (cellBits < least || cellBits > most) revert BeaconCellBitsInvalid(cellBits, least, most);
        if (shareBits == 0) least = _bitWidth(rules.maxPeople);
        if (provenBits < least || provenBits > cellBits) revert BeaconProvenBitsInvalid(provenBits, least, cellBits);

        _createTable(id, Table(cells, cellBits, provenBits, uint8(countBits), uint8(shareBits), 0));
    }

    /// @notice In place of `createDatasetStorage`, for a dataset with differential privacy.
    function createPrivateStorage(bytes32 id, uint32 cells, PrivacyTerms calldata terms) external {
        Rules memory rules = _recordStorage(id, cells);
        uint256 largest = _largestAnswer(rules) + _setPrivacy(id, terms, rules);
        uint8 bits = uint8(_bitWidth(largest));
        if (bits > _mostCountBits(rules)) revert BeaconCountCouldOverflow(largest, _mostCountBits(rules));
        _createTable(id, Table(cells, bits, bits, bits, 0, 0));
    }

    /// @dev Every cell holds its own noise, which the lookup adds.
    function _releaseAnswer(bytes32 id, bytes32 answer, Rules memory rules) internal override returns (bytes32) {
        uint32 offset = _spendBudget(id);
        return _release(answer, FheType.Uint32, rules.floor == 0 ? 0 : rules.floor + offset, msg.sender);
    }

    function _recordStorage(bytes32 id, uint32 cells) private returns (Rules memory) {
        REGISTRY.recordStorage(id, msg.sender);
        if (cells == 0 || cells > MAX_CELLS) revert BeaconCellsInvalid(cells, MAX_CELLS);
        return REGISTRY.getRules(id);
    }
}
