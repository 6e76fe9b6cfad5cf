// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {TableBeacon} from "./TableBeacon.sol";
import {Rules} from "./Types.sol";

/// @title Differential privacy for dense tables: the noise that hospitals add, and one budget for all requesters
/// @notice The terms are fixed with the dataset's storage. Only a query changes what is spent, and only upwards.
/// @dev Hospitals work the guarantee out from `deviation` and `budget` themselves, and do not take `epsilon` on trust.
abstract contract PrivacyBudgets is TableBeacon {
    /// @param epsilon In millionths.
    /// @param delta In units of 10^-18.
    /// @param budget The most queries that the dataset will ever answer.
    /// @param honest How many hospitals' noise the guarantee counts on.
    /// @param deviation Of the discrete Gaussian that each hospital adds to each cell, in thousandths.
    struct PrivacyTerms {
        uint32 epsilon;
        uint64 delta;
        uint32 budget;
        uint16 honest;
        uint32 deviation;
    }

    /// @param offset Coprocessors add it to every number, so that none is negative.
    struct Privacy {
        PrivacyTerms terms;
        uint32 offset;
        uint32 spent;
    }

    uint256 private constant THOUSAND = 1000;
    uint256 private constant MAX_DEVIATION = 100_000 * THOUSAND;
    /// @dev Below this, a sum of discrete Gaussians is not close enough to being one.
    uint256 private constant MIN_SHARED_DEVIATION = 2 * THOUSAND;
    uint256 private constant MAX_DELTA = 1e17;
    /// @dev The noise of a full roster passes so many deviations with a chance below 2^-140.
    uint256 private constant ROOM_DEVIATIONS = 14;

    mapping(bytes32 id => Privacy) private _privacy;

    event PrivacySet(bytes32 indexed dataset, PrivacyTerms terms, uint32 offset);

    error BeaconPrivacyInvalid();
    error BeaconBudgetSpent(bytes32 dataset, uint32 budget);

    /// @notice All zero for a dataset without differential privacy.
    function getPrivacy(bytes32 id) external view returns (Privacy memory privacy) {
        return _privacy[id];
    }

    /// @dev Call it only after `recordStorage`, which succeeds once. Returns the room that the noise needs in a number.
    function _setPrivacy(bytes32 id, PrivacyTerms calldata terms, Rules memory rules) internal returns (uint256) {
        uint256 leastDeviation = terms.honest > 1 ? MIN_SHARED_DEVIATION : 1;
        uint256 variance = uint256(terms.deviation) ** 2 * rules.maxContributors;
        uint256 offset = Math.ceilDiv(ROOM_DEVIATIONS * Math.sqrt(variance, Math.Rounding.Ceil), THOUSAND);
        if (
            terms.budget == 0 || terms.epsilon == 0 || terms.delta == 0 || terms.delta > MAX_DELTA || terms.honest == 0
                || terms.honest > Math.max(rules.minContributors, 1) || terms.deviation < leastDeviation
                || terms.deviation > MAX_DEVIATION || rules.noiseBound != 0 || rules.floor + offset > type(uint32).max
        ) revert BeaconPrivacyInvalid();
        _privacy[id] = Privacy(terms, uint32(offset), 0);
        emit PrivacySet(id, terms, uint32(offset));
        return 2 * offset;
    }

    function _hasPrivacy(bytes32 id) internal view override returns (bool) {
        return _privacy[id].terms.budget != 0;
    }

    /// @dev Takes one query from the budget, if the dataset has one, and returns its offset.
    function _spendBudget(bytes32 id) internal returns (uint32) {
        Privacy storage privacy = _privacy[id];
        uint32 budget = privacy.terms.budget;
        if (budget == 0) return 0;
        if (privacy.spent == budget) revert BeaconBudgetSpent(id, budget);
        ++privacy.spent;
        return privacy.offset;
    }
}
