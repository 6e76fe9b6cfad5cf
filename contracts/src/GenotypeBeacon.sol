// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {FheType} from "@fhevm/solidity/lib/FheType.sol";
import {CoprocessorConfig} from "@fhevm/solidity/lib/Impl.sol";
import {BeaconRegistry} from "./BeaconRegistry.sol";
import {PrivacyBudgets} from "./PrivacyBudgets.sol";
import {TableBeacon} from "./TableBeacon.sol";
import {Rules} from "./Types.sol";

/// @title The packed tier with genotypes: four numbers for each cell, in one answer
/// @notice They are carriers, homozygous, hemizygous and called alleles, the first lowest.
contract GenotypeBeacon is PrivacyBudgets {
    uint32 private constant NUMBERS = 4;
    uint32 private constant MAX_CELLS = (1 << 26) / NUMBERS;

    error BeaconCellsInvalid(uint32 cells, uint32 maxCells);
    error BeaconCountCouldOverflow(uint256 largestAnswer, uint8 countBits);
    error BeaconNoiseNotOffered();

    constructor(BeaconRegistry registry, CoprocessorConfig memory config) TableBeacon(registry, config) {}

    /// @notice Fixes the table's shape and opens uploads. Coordinator only, once.
    /// @param cells How many groups of four the table has.
    function createDatasetStorage(bytes32 id, uint32 cells) external {
        REGISTRY.recordStorage(id, msg.sender);
        Rules memory rules = REGISTRY.getRules(id);
        if (rules.noiseBound != 0) revert BeaconNoiseNotOffered();
        _createGroups(id, cells, rules, 0);
    }

    /// @notice In place of `createDatasetStorage`, for a dataset with differential privacy.
    function createPrivateStorage(bytes32 id, uint32 cells, PrivacyTerms calldata terms) external {
        REGISTRY.recordStorage(id, msg.sender);
        Rules memory rules = REGISTRY.getRules(id);
        _createGroups(id, cells, rules, _setPrivacy(id, terms, rules));
    }

    /// @dev The lookup applies the registry's floor to each number, so nothing from before it is ever a
    /// handle. Taking the answer apart here would cost more encrypted work than the whole lookup.
    function _releaseAnswer(bytes32 id, bytes32 answer, Rules memory) internal override returns (bytes32) {
        _spendBudget(id);
        return _release(answer, FheType.Uint128, 0, msg.sender);
    }

    function _answerType() internal pure override returns (FheType) {
        return FheType.Uint128;
    }

    /// @dev Four numbers of the widest kind still fit an answer.
    function _createGroups(bytes32 id, uint32 cells, Rules memory rules, uint256 roomForNoise) private {
        if (cells == 0 || cells > MAX_CELLS) revert BeaconCellsInvalid(cells, MAX_CELLS);
        uint256 mostAlleles = 2 * _largestAnswer(rules) + roomForNoise;
        uint8 bits = uint8(_bitWidth(mostAlleles));
        if (bits > _mostCountBits(rules)) revert BeaconCountCouldOverflow(mostAlleles, _mostCountBits(rules));
        _createTable(id, Table(NUMBERS * cells, bits, bits, bits, 0, 0));
    }
}
