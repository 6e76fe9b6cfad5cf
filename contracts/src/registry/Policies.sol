// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {EnumerableSet} from "@openzeppelin/contracts/utils/structs/EnumerableSet.sol";
import {QueryLog} from "../lib/QueryLog.sol";
import {Dataset, Limits, Quota, Stage} from "../Types.sol";
import {Records} from "./Records.sol";

/// @title Who coordinates, who may ask, and how much
/// @notice Versions that share a policy share all of this, so a change made through one holds for all at once.
abstract contract Policies is Records {
    using EnumerableSet for EnumerableSet.AddressSet;
    using QueryLog for uint64[];

    mapping(bytes32 policy => EnumerableSet.AddressSet) private _grants;

    // Each query is recorded in two logs, and the limits must hold in both. The policy's log is kept
    // through a transfer. The shared budget has a log for each coordinator, so that after a transfer
    // the former coordinator's other datasets cannot use up this one's quota.
    mapping(bytes32 policy => mapping(address requester => uint64[])) private _policyLogs;
    mapping(bytes32 budget => mapping(address coordinator => mapping(address requester => uint64[]))) private
        _budgetLogs;

    /// @notice Lets `requester` ask. Coordinator only.
    function grantQueryAccess(bytes32 id, address requester) external onlyCoordinator(id) {
        _checkStage(id, Stage.ShellRegistered, Stage.Finalized);
        if (_grantsOf(id).add(requester)) emit AccessGranted(id, requester);
    }

    /// @notice Ends a grant. Coordinator only. While access is open, `requester` can still ask.
    function revokeQueryAccess(bytes32 id, address requester) external onlyCoordinator(id) {
        if (!_grantsOf(id).remove(requester)) revert BeaconGrantMissing(id, requester);
        emit AccessRevoked(id, requester);
    }

    /// @notice Lets every address ask, or stops that. Coordinator only.
    /// @param acknowledgeExact Must be true to open a dataset without noise. Limits count by address
    /// and new addresses are free, so anyone could then read all of its exact counts.
    function setOpenAccess(bytes32 id, bool open, bool acknowledgeExact) external onlyCoordinator(id) {
        _checkStage(id, Stage.ShellRegistered, Stage.Finalized);
        // Within a policy noise only grows, so the version that answers has the least of those that matter.
        bytes32 current = _lines[_places[id].line].current;
        bytes32 weakest = _places[current].policy == _places[id].policy ? current : id;
        if (open && _datasets[weakest].rules.noiseBound == 0 && !acknowledgeExact) {
            revert BeaconExactOpenAccessUnacknowledged(id);
        }
        _policyOf(id).openAccess = open;
        emit OpenAccessSet(id, open);
    }

    /// @notice Replaces the limits with ones no weaker. Coordinator only. Past queries count
    /// towards the new limits.
    function tightenLimits(bytes32 id, Limits calldata limits) external onlyCoordinator(id) {
        _tighten(id, limits);
    }

    /// @notice Offers the dataset to `proposed`; 0 takes an offer back. Coordinator only.
    function transferCoordinator(bytes32 id, address proposed) external {
        _checkCoordinator(id, msg.sender).pendingCoordinator = proposed;
        emit CoordinatorProposed(id, msg.sender, proposed);
    }

    /// @notice Completes a transfer. Only the proposed coordinator may call.
    function acceptCoordinator(bytes32 id) external {
        _existing(id);
        Dataset storage policy = _policyOf(id);
        if (policy.pendingCoordinator != msg.sender) revert BeaconNotPendingCoordinator(id, msg.sender);
        emit CoordinatorChanged(id, policy.coordinator, msg.sender);
        policy.coordinator = msg.sender;
        delete policy.pendingCoordinator;
    }

    /// @notice Checks access and takes one query from the quota. Only the dataset's beacon may call.
    function admitQuery(bytes32 id, address requester) external onlyBeacon(id) {
        checkAccess(id, requester);
        bytes32 policyId = _places[id].policy;
        Dataset storage policy = _datasets[policyId];
        uint64[] storage own = _policyLogs[policyId][requester];
        uint64[] storage shared = _budgetLogs[policy.budget][policy.coordinator][requester];
        Limits memory limits = policy.limits;
        uint256 free = _places[policy.budget].before != 0
            ? getQuota(id, requester).nextFreeBlock
            : Math.max(own.nextFreeBlock(limits), shared.nextFreeBlock(limits));
        if (free == QueryLog.UNLIMITED) revert BeaconLifetimeCapReached(id, requester, limits.lifetimeQueries);
        if (free > block.number) revert BeaconRateLimitReached(id, requester, uint64(free));
        own.push(uint64(block.number));
        shared.push(uint64(block.number));
        emit QueryAdmitted(id, requester);
    }

    /// @notice Reverts unless this is the version that answers, and `requester` may ask it. Ignores limits.
    function checkAccess(bytes32 id, address requester) public view {
        bytes32 successor = _datasets[id].supersededBy;
        if (successor != 0) revert BeaconVersionReplaced(id, successor);
        _checkStage(id, Stage.Finalized, Stage.Finalized);
        if (_places[id].stopped) revert BeaconHospitalWithdrew(id);
        if (!_policyOf(id).openAccess && !isGranted(id, requester)) revert BeaconGrantMissing(id, requester);
    }

    function getGrants(bytes32 id) external view returns (address[] memory requesters) {
        return _grantsOf(id).values();
    }

    function isGranted(bytes32 id, address requester) public view returns (bool granted) {
        return _grantsOf(id).contains(requester);
    }

    /// @notice The quota that `requester` has left, whether or not it has access.
    function getQuota(bytes32 id, address requester) public view returns (Quota memory quota) {
        _existing(id);
        bytes32 policyId = _places[id].policy;
        Dataset storage policy = _datasets[policyId];
        Limits memory limits = policy.limits;
        Quota memory shared = _budgetLogs[policy.budget][policy.coordinator][requester].quota(limits);
        quota = _policyLogs[policyId][requester].quota(limits);
        quota.remaining = uint64(Math.min(quota.remaining, shared.remaining));
        quota.lifetimeRemaining = uint64(Math.min(quota.lifetimeRemaining, shared.lifetimeRemaining));
        quota.nextFreeBlock = uint64(Math.max(quota.nextFreeBlock, shared.nextFreeBlock));
        bytes32 before = _places[policy.budget].before;
        if (before != 0) {
            QueryLog.deduct(quota, limits, EARLIER.getQuota(before, requester), getDataset(before).limits);
        }
    }

    function _tighten(bytes32 id, Limits memory limits) internal {
        if ((limits.queries == 0) != (limits.windowBlocks == 0)) {
            revert BeaconLimitsInvalid(limits.queries, limits.windowBlocks);
        }
        Dataset storage policy = _policyOf(id);
        Limits memory old = policy.limits;
        if (_areLooser(limits, old)) {
            revert BeaconLimitsWeakened(id, old.queries, old.windowBlocks, old.lifetimeQueries);
        }
        policy.limits = limits;
        emit LimitsSet(id, policy.budget, limits);
    }

    function _areLooser(Limits memory limits, Limits memory old) internal pure returns (bool) {
        return _isLooser(limits.queries, old.queries) || limits.windowBlocks < old.windowBlocks
            || _isLooser(limits.lifetimeQueries, old.lifetimeQueries);
    }

    function _grantsOf(bytes32 id) private view returns (EnumerableSet.AddressSet storage) {
        return _grants[_places[id].policy];
    }

    function _isLooser(uint32 limit, uint32 old) private pure returns (bool) {
        return old != 0 && (limit == 0 || limit > old);
    }
}
