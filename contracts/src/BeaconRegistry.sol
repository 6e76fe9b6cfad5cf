// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {Strings} from "@openzeppelin/contracts/utils/Strings.sol";
import {Descriptions} from "./Descriptions.sol";
import {Policies} from "./registry/Policies.sol";
import {Records} from "./registry/Records.sol";
import {Rosters} from "./registry/Rosters.sol";
import {Dataset, Limits, Manifest, Rules, Stage, Version} from "./Types.sol";

/// @title The public policy of every dataset
/// @notice Decides who may upload, who may ask, and which version of a line answers. It holds no
/// ciphertext, has no owner and cannot be upgraded. Everything in it is public.
/// @dev A coordinator may name any contract as a dataset's beacon. So the registry never calls a
/// beacon, and a beacon can affect only the datasets of the coordinator who named it.
contract BeaconRegistry is Rosters, Policies {
    /// @notice Bounds every loop over a roster, so that each step fits a transaction.
    uint32 public constant MAX_CONTRIBUTORS = 256;

    /// @notice A contract of its own, since this one has no room for more code.
    Descriptions public immutable DESCRIPTIONS = new Descriptions();

    bytes32[] private _ids;

    /// @param earlier The network's registry from before versions, or 0. Its names stay its own.
    constructor(address earlier) Records(earlier) {}

    /// @notice Registers a dataset with a policy of its own. Anyone may call, and becomes its coordinator.
    /// @param limits With `sharesBudgetWith`, no looser than that dataset's limits; all zero copies them.
    /// @param sharesBudgetWith A dataset of the caller's to count queries together with, or 0.
    /// @param supersedes The current version of a line of the caller's, of which this is to be the next, or 0.
    /// It gives its roster. Its standing tables come too if the two share a budget, and no rule or limit is weaker.
    /// @return id The Keccak-256 hash of the name.
    function createDatasetShell(
        string calldata name,
        address beacon,
        Manifest calldata manifest,
        Rules calldata rules,
        Limits memory limits,
        bytes32 sharesBudgetWith,
        bytes32 supersedes
    ) external returns (bytes32 id) {
        id = _idOfNew(name);
        _register(id, name, beacon, manifest, rules);
        Dataset storage policy = _beginPolicy(id);
        if (sharesBudgetWith != 0) {
            Dataset storage peer = _checkCoordinator(sharesBudgetWith, msg.sender);
            policy.budget = peer.budget;
            policy.limits = peer.limits;
            if ((limits.queries | limits.windowBlocks | limits.lifetimeQueries) == 0) limits = peer.limits;
        }
        _tighten(id, limits);
        if (supersedes == 0) _lineOf(id);
        else _follow(id, supersedes, getDataset(supersedes));
    }

    /// @notice Opens the version after `base`, with its roster and its policy, and rules no weaker.
    /// Coordinator only. After a dataset of the earlier registry, grants and open access must be given again.
    /// @param limits They hold at once, for the versions that share the policy too.
    /// @return id The Keccak-256 hash of `NAME@NUMBER`.
    function reviseDataset(
        bytes32 base,
        address beacon,
        Manifest calldata manifest,
        Rules calldata rules,
        Limits calldata limits
    ) external returns (bytes32 id) {
        Dataset memory old = getDataset(base);
        if (_areWeaker(rules, old.rules)) revert BeaconRulesWeakened(base);
        id = keccak256(abi.encodePacked(old.name, "@", Strings.toString(_lineOf(base).versions.length + 1)));
        _register(id, old.name, beacon, manifest, rules);
        if (isRegistered(base)) _places[id].policy = _places[base].policy;
        else _beginPolicy(id).limits = old.limits;
        _follow(id, base, old);
        _tighten(id, limits);
    }

    /// @notice Closes a version for good, at any stage. Coordinator only. The one before answers again
    /// if this one has its policy and has kept all its tables, and nobody has withdrawn.
    /// @dev Answers already released stay readable. Queries under way are never released.
    function retireDataset(bytes32 id) external onlyCoordinator(id) {
        Dataset storage dataset = _checkStage(id, Stage.ShellRegistered, Stage.Finalized);
        dataset.stage = Stage.Retired;
        emit DatasetRetired(id);
        Line storage line = _lineOf(id);
        Dataset storage old = _datasets[dataset.supersedes];
        if (line.current != id || !_places[id].keepsAll || _places[id].stopped || old.stage != Stage.Finalized) return;
        line.current = dataset.supersedes;
        delete old.supersededBy;
        emit DatasetRestored(dataset.supersedes);
    }

    /// @notice Opens uploads, if `caller` is the coordinator. Only the dataset's beacon may call.
    function recordStorage(bytes32 id, address caller) external onlyBeacon(id) {
        _checkCoordinator(id, caller);
        _checkStage(id, Stage.ShellRegistered, Stage.ShellRegistered).stage = Stage.StorageInitialized;
        emit StorageInitialized(id);
    }

    /// @notice Brings in the standing tables of the version before, if the panel is the same and the rules
    /// allow it. Only the dataset's beacon may call, as it creates storage of the same shape and with no noise.
    function recordSameStorage(bytes32 id) external onlyBeacon(id) {
        Dataset storage dataset = _checkStage(id, Stage.StorageInitialized, Stage.StorageInitialized);
        bytes32 base = dataset.supersedes;
        Dataset storage old = _datasets[base];
        Dataset storage policy = _policyOf(id);
        // A lower bound on people would have coprocessors read too few bits of a carried count. A version that
        // was rolled back has heard of no withdrawal since.
        if (
            _lineOf(id).current == base && old.beacon == dataset.beacon && dataset.rules.noiseBound == 0
                && !_areWeaker(dataset.rules, old.rules) && policy.budget == _policyOf(base).budget
                && !_areLooser(policy.limits, _policyOf(base).limits) && dataset.rules.maxPeople >= old.rules.maxPeople
                && dataset.manifest.dictionaryDigest == old.manifest.dictionaryDigest
                && dataset.manifest.layoutDigest == old.manifest.layoutDigest
        ) _carryStandingTables(id, base);
    }

    /// @notice Publishes the dataset in place of its line's current version, if `caller` is the coordinator
    /// of both. Only its beacon may call.
    function recordFinalization(bytes32 id, address caller) external onlyBeacon(id) {
        _checkCoordinator(id, caller);
        // Under another policy, the version before could answer someone whose grant has since been revoked.
        _places[id].keepsAll = _checkUploads(id) && _places[id].policy != id;
        _checkStage(id, Stage.RosterLocked, Stage.RosterLocked).stage = Stage.Finalized;
        if (_places[id].stopped) revert BeaconHospitalWithdrew(id);
        emit DatasetFinalized(id);
        Line storage line = _lineOf(id);
        bytes32 replaced = line.current;
        if (replaced == id) return;
        if (getDataset(replaced).coordinator != caller) revert BeaconNotCoordinator(replaced, caller);
        _datasets[replaced].supersededBy = id;
        line.current = id;
        emit DatasetDeprecated(replaced, id);
    }

    /// @notice Without those of the earlier registry.
    function datasetCount() external view returns (uint256 count) {
        return _ids.length;
    }

    /// @notice The datasets in order of creation.
    function datasetAt(uint256 index) external view returns (bytes32 id) {
        return _ids[index];
    }

    /// @notice `getDataset`, and the dataset's place in its line.
    function getRecord(bytes32 id) external view returns (Dataset memory dataset, Version memory version) {
        dataset = getDataset(id);
        Place storage place = _places[id];
        version = Version(id, 1, id, id, id, !isRegistered(id), place.keepsAll, _withdrawn[id]);
        if (place.number == 0) return (dataset, version);
        Line storage line = _lines[place.line];
        (version.line, version.number, version.current) = (place.line, place.number, line.current);
        version.newest = line.versions[line.versions.length - 1];
        if (place.policy != 0) version.policy = place.policy;
    }

    /// @notice The line's versions, the first one first. Empty for a dataset that only the earlier registry knows.
    function getVersions(bytes32 line) external view returns (bytes32[] memory ids) {
        return _lines[line].versions;
    }

    function _idOfNew(string calldata name) private view returns (bytes32 id) {
        if (!_isValidName(bytes(name))) revert BeaconNameInvalid(name);
        id = keccak256(bytes(name));
        if (isRegistered(id)) revert BeaconNameTaken(name);
        if (address(EARLIER) == address(0)) return id;
        // solhint-disable-next-line no-empty-blocks
        try EARLIER.getRules(id) {}
        catch (bytes memory reason) {
            if (bytes4(reason) == BeaconDatasetUnknown.selector) return id;
        }
        revert BeaconNameTaken(name);
    }

    function _register(bytes32 id, string memory name, address beacon, Manifest calldata manifest, Rules calldata rules)
        private
    {
        if (beacon.code.length == 0) revert BeaconNotAContract(beacon);
        _checkRules(rules);
        Dataset storage dataset = _datasets[id];
        dataset.name = name;
        dataset.stage = Stage.ShellRegistered;
        dataset.beacon = beacon;
        dataset.createdBlock = uint64(block.number);
        dataset.manifest = manifest;
        dataset.rules = rules;
        _ids.push(id);
        emit DatasetCreated(id, msg.sender, beacon, name);
    }

    function _beginPolicy(bytes32 id) private returns (Dataset storage policy) {
        _places[id].policy = id;
        policy = _datasets[id];
        policy.coordinator = msg.sender;
        policy.budget = id;
    }

    /// @dev Makes `id` the open version after `base`, whose record is `old`.
    function _follow(bytes32 id, bytes32 base, Dataset memory old) private {
        if (old.coordinator != msg.sender) revert BeaconNotCoordinator(base, msg.sender);
        if (old.stage < Stage.Finalized) revert BeaconStageWrong(base, old.stage, Stage.Finalized, Stage.Retired);
        Line storage line = _lineOf(base);
        if (old.supersededBy != 0) revert BeaconAlreadySuperseded(base, old.supersededBy);
        if (line.current != base) revert BeaconAlreadySuperseded(base, line.current);
        bytes32 newest = line.versions[line.versions.length - 1];
        if (newest != base && _datasets[newest].stage < Stage.Finalized) revert BeaconVersionOpen(newest);
        line.versions.push(id);
        (_places[id].line, _places[id].number) = (_places[base].line, SafeCast.toUint16(line.versions.length));
        if (!isRegistered(base)) _places[id].before = base;
        _datasets[id].supersedes = base;
        _copyRoster(id, base);
    }

    function _areWeaker(Rules memory rules, Rules memory old) private pure returns (bool) {
        return
            rules.floor < old.floor || rules.minContributors < old.minContributors || rules.noiseBound < old.noiseBound;
    }

    function _checkRules(Rules calldata rules) private pure {
        if (
            rules.maxPeople == 0 || rules.maxContributors == 0 || rules.maxContributors > MAX_CONTRIBUTORS
                || rules.minContributors > rules.maxContributors
        ) revert BeaconBoundsInvalid(rules.maxPeople, rules.maxContributors, rules.minContributors);
        uint32 bound = rules.noiseBound;
        if (bound == 1 || (bound != 0 && bound & (bound - 1) != 0)) revert BeaconNoiseBoundInvalid(bound);
    }

    function _isValidName(bytes calldata name) private pure returns (bool) {
        if (name.length == 0 || name.length > 64) return false;
        for (uint256 i = 0; i < name.length; ++i) {
            bytes1 c = name[i];
            bool alphanumeric = (c >= "0" && c <= "9") || (c >= "A" && c <= "Z") || (c >= "a" && c <= "z");
            if (!alphanumeric && (i == 0 || (c != "." && c != "_" && c != "-"))) return false;
        }
        return true;
    }
}
