// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {Limits, Stage} from "./Types.sol";

/// @notice The registry's events, which suffice to audit a dataset, and its refusals.
interface IBeaconRegistry {
    event DatasetCreated(bytes32 indexed dataset, address indexed coordinator, address indexed beacon, string name);
    event StorageInitialized(bytes32 indexed dataset);
    event ContributorApproved(bytes32 indexed dataset, address indexed contributor);
    event ContributorRemoved(bytes32 indexed dataset, address indexed contributor);
    event UploadStarted(bytes32 indexed dataset, address indexed contributor, uint64 revision);
    event UploadCompleted(bytes32 indexed dataset, address indexed contributor, uint64 revision);
    event ContributionWithdrawn(bytes32 indexed dataset, address indexed contributor);
    event UploadStands(bytes32 indexed dataset, address indexed contributor);
    event UploadCarried(bytes32 indexed dataset, address indexed contributor);
    event HospitalWithdrew(bytes32 indexed dataset, address indexed contributor);
    event RosterLocked(bytes32 indexed dataset, uint32 completeContributors);
    event DatasetFinalized(bytes32 indexed dataset);
    event DatasetDeprecated(bytes32 indexed dataset, bytes32 indexed supersededBy);
    event DatasetRestored(bytes32 indexed dataset);
    event DatasetRetired(bytes32 indexed dataset);
    event AccessGranted(bytes32 indexed dataset, address indexed requester);
    event AccessRevoked(bytes32 indexed dataset, address indexed requester);
    event OpenAccessSet(bytes32 indexed dataset, bool open);
    event LimitsSet(bytes32 indexed dataset, bytes32 indexed budget, Limits limits);
    event QueryAdmitted(bytes32 indexed dataset, address indexed requester);
    event CoordinatorProposed(bytes32 indexed dataset, address indexed coordinator, address indexed proposed);
    event CoordinatorChanged(bytes32 indexed dataset, address indexed previous, address indexed coordinator);

    /// @notice A name is 1 to 64 of A-Z a-z 0-9 . _ - and starts with a letter or digit.
    error BeaconNameInvalid(string name);
    error BeaconNameTaken(string name);
    error BeaconDatasetUnknown(bytes32 dataset);
    error BeaconNotAContract(address beacon);
    /// @notice Needs maxPeople >= 1, maxContributors in 1..256 and minContributors no greater.
    error BeaconBoundsInvalid(uint32 maxPeople, uint32 maxContributors, uint32 minContributors);
    /// @notice A noise bound is 0, or a power of two from 2 up.
    error BeaconNoiseBoundInvalid(uint32 noiseBound);
    /// @notice A rate limit needs both of its numbers, or neither.
    error BeaconLimitsInvalid(uint32 queries, uint32 windowBlocks);
    /// @notice The new limits are looser than the current ones, which the error carries.
    error BeaconLimitsWeakened(bytes32 dataset, uint32 queries, uint32 windowBlocks, uint32 lifetimeQueries);
    error BeaconAlreadySuperseded(bytes32 dataset, bytes32 supersededBy);
    /// @notice A line has one open version at a time, which the error names.
    error BeaconVersionOpen(bytes32 dataset);
    error BeaconVersionReplaced(bytes32 dataset, bytes32 supersededBy);
    error BeaconRulesWeakened(bytes32 dataset);
    /// @notice Tables are carried, but one of the version before is not, and its hospital has not withdrawn.
    error BeaconHospitalLeftOut(bytes32 dataset, address account);
    /// @notice A carried table was uploaded under another coordinator.
    error BeaconCoordinatorNotAgreed(bytes32 dataset, address account);
    error BeaconHospitalWithdrew(bytes32 dataset);
    error BeaconNothingToWithdraw(bytes32 dataset, address account);
    error BeaconNotCoordinator(bytes32 dataset, address account);
    error BeaconNotPendingCoordinator(bytes32 dataset, address account);
    error BeaconNotDatasetBeacon(bytes32 dataset, address account);
    /// @notice The call needs a stage from `earliest` to `latest`.
    error BeaconStageWrong(bytes32 dataset, Stage stage, Stage earliest, Stage latest);
    error BeaconDatasetRetired(bytes32 dataset);
    error BeaconRosterFull(bytes32 dataset, uint32 maxContributors);
    error BeaconContributorNotApproved(bytes32 dataset, address account);
    /// @notice The upload was withdrawn or replaced after it began.
    error BeaconUploadDropped(bytes32 dataset, address contributor);
    error BeaconTooFewContributors(bytes32 dataset, uint32 complete, uint32 required);
    error BeaconGrantMissing(bytes32 dataset, address requester);
    error BeaconExactOpenAccessUnacknowledged(bytes32 dataset);
    error BeaconRateLimitReached(bytes32 dataset, address requester, uint64 nextFreeBlock);
    error BeaconLifetimeCapReached(bytes32 dataset, address requester, uint32 lifetimeQueries);
}
