// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {IBeaconRegistry} from "../IBeaconRegistry.sol";
import {Contributor, Dataset, Quota, Rules, Stage} from "../Types.sol";

/// @dev What is read of a registry from before versions.
interface IEarlierRegistry {
    function getDataset(bytes32 id) external view returns (Dataset memory dataset);
    function getRules(bytes32 id) external view returns (Rules memory rules);
    function getRoster(bytes32 id) external view returns (Contributor[] memory roster);
    function getContributor(bytes32 id, address account) external view returns (Contributor memory contributor);
    function getQuota(bytes32 id, address requester) external view returns (Quota memory quota);
}

/// @title The registry's records of datasets and their lines, and the checks that all its parts make
/// @dev A version's coordinator, offer, open access, limits and budget are in the record of its policy.
abstract contract Records is IBeaconRegistry {
    /// @param before For a budget that goes on from a dataset of the earlier registry, that dataset.
    /// @param stopped A hospital has withdrawn a table that it holds.
    struct Place {
        bytes32 line;
        bytes32 policy;
        bytes32 before;
        uint16 number;
        bool keepsAll;
        bool stopped;
    }

    struct Line {
        bytes32 current;
        bytes32[] versions;
    }

    /// @dev Zero on a network that began with this registry.
    IEarlierRegistry internal immutable EARLIER;

    mapping(bytes32 id => Dataset) internal _datasets;
    mapping(bytes32 id => Place) internal _places;
    mapping(bytes32 line => Line) internal _lines;

    modifier onlyCoordinator(bytes32 id) {
        _checkCoordinator(id, msg.sender);
        _;
    }

    modifier onlyBeacon(bytes32 id) {
        _checkBeacon(id);
        _;
    }

    constructor(address earlier) {
        EARLIER = IEarlierRegistry(earlier);
    }

    /// @notice Reverts unless the dataset's stage lies from `earliest` to `latest`.
    function checkStage(bytes32 id, Stage earliest, Stage latest) external view {
        _checkStage(id, earliest, latest);
    }

    /// @notice Reverts unless `account` is the dataset's coordinator.
    function checkCoordinator(bytes32 id, address account) external view {
        _checkCoordinator(id, account);
    }

    /// @notice Whether the dataset is this registry's. Whatever the earlier one has under its id came later.
    function isRegistered(bytes32 id) public view returns (bool registered) {
        return _datasets[id].stage != Stage.Unknown;
    }

    /// @notice Of either registry. Reverts with `BeaconDatasetUnknown` if neither has it.
    function getDataset(bytes32 id) public view returns (Dataset memory dataset) {
        if (!isRegistered(id) && address(EARLIER) != address(0)) {
            dataset = EARLIER.getDataset(id);
            bytes32 successor = _datasets[id].supersededBy;
            if (successor != 0) dataset.supersededBy = successor;
            return dataset;
        }
        dataset = _existing(id);
        Dataset storage policy = _policyOf(id);
        dataset.coordinator = policy.coordinator;
        dataset.pendingCoordinator = policy.pendingCoordinator;
        dataset.openAccess = policy.openAccess;
        dataset.limits = policy.limits;
        dataset.budget = policy.budget;
    }

    function getRules(bytes32 id) external view returns (Rules memory rules) {
        return _existing(id).rules;
    }

    /// @dev Makes `id` the first version of a line, unless it is in one.
    function _lineOf(bytes32 id) internal returns (Line storage line) {
        Place storage place = _places[id];
        if (place.number == 0) {
            (place.line, place.number) = (id, 1);
            _lines[id].current = id;
            _lines[id].versions.push(id);
        }
        return _lines[place.line];
    }

    function _policyOf(bytes32 id) internal view returns (Dataset storage policy) {
        return _datasets[_places[id].policy];
    }

    function _existing(bytes32 id) internal view returns (Dataset storage dataset) {
        dataset = _datasets[id];
        if (dataset.stage == Stage.Unknown) revert BeaconDatasetUnknown(id);
    }

    function _checkBeacon(bytes32 id) private view {
        if (_existing(id).beacon != msg.sender) revert BeaconNotDatasetBeacon(id, msg.sender);
    }

    function _checkCoordinator(bytes32 id, address account) internal view returns (Dataset storage policy) {
        _existing(id);
        policy = _policyOf(id);
        if (policy.coordinator != account) revert BeaconNotCoordinator(id, account);
    }

    function _checkStage(bytes32 id, Stage earliest, Stage latest) internal view returns (Dataset storage dataset) {
        dataset = _existing(id);
        Stage stage = dataset.stage;
        if (stage >= earliest && stage <= latest) return dataset;
        if (stage == Stage.Retired) revert BeaconDatasetRetired(id);
        revert BeaconStageWrong(id, stage, earliest, latest);
    }
}
