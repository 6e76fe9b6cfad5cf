// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {FheType} from "@fhevm/solidity/lib/FheType.sol";
import {CoprocessorConfig} from "@fhevm/solidity/lib/Impl.sol";
import {BeaconRegistry} from "./BeaconRegistry.sol";
import {KeyedBeacon} from "./KeyedBeacon.sol";
import {Rules} from "./Types.sol";

/// @title The keyed tier with genotypes: three numbers for each entry, in one answer
/// @notice They are carriers, homozygous and hemizygous, the first lowest. There are no called alleles: their sum
/// would be of the hospitals with a carrier alone, and name them by their size.
contract KeyedGenotypeBeacon is KeyedBeacon {
    error BeaconNoiseNotOffered();

    constructor(BeaconRegistry registry, CoprocessorConfig memory config) KeyedBeacon(registry, config) {}

    function _numbersUnder(Rules memory rules) internal pure override returns (uint256) {
        if (rules.noiseBound != 0) revert BeaconNoiseNotOffered();
        return 3;
    }

    /// @dev The lookup applies the registry's floor to each number, so nothing from before it is ever a handle.
    function _releaseAnswer(bytes32, bytes32 answer, Rules memory) internal override returns (bytes32) {
        return _release(answer, FheType.Uint128, 0, msg.sender);
    }

    function _answerType() internal pure override returns (FheType) {
        return FheType.Uint128;
    }
}
