// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Contributor, Dataset, Source, Stage} from "../Types.sol";
import {Records} from "./Records.sol";

/// @title Who may upload, whose table counts in which version, and who has left
abstract contract Rosters is Records {
    /// @dev One slot, so that a full roster can be copied in one transaction.
    /// @param place In the roster, counting from 1. 0 for an account that is not approved.
    /// @param steppedBack The hospital itself has taken its upload out of this version.
    /// @param origin The number of the version that the table was uploaded to.
    /// @param coordinator Whom a standing table was uploaded for.
    struct Seat {
        uint16 place;
        bool complete;
        bool standing;
        bool steppedBack;
        bool withdrawn;
        uint16 origin;
        uint32 revision;
        address coordinator;
    }

    mapping(bytes32 id => address[]) internal _withdrawn;
    mapping(bytes32 id => address[]) private _rosters;
    mapping(bytes32 id => mapping(address account => Seat)) private _seats;

    /// @notice Adds `contributor` to the roster, if it is not on it. Coordinator only, before the lock.
    function approveContributor(bytes32 id, address contributor) external onlyCoordinator(id) {
        _checkStage(id, Stage.ShellRegistered, Stage.Uploading);
        _seat(id, contributor);
    }

    /// @notice Takes `contributor` off the roster and drops its upload. Coordinator only, before the lock.
    function removeContributor(bytes32 id, address contributor) external onlyCoordinator(id) {
        _checkStage(id, Stage.ShellRegistered, Stage.Uploading);
        _unseat(id, contributor);
    }

    /// @notice Drops the caller's upload to this version, whole or partial. A contributor may call before
    /// the lock, and stays on the roster.
    function withdrawContribution(bytes32 id) public {
        _checkStage(id, Stage.ShellRegistered, Stage.Uploading);
        _dropUpload(id, msg.sender).steppedBack = true;
        emit ContributionWithdrawn(id, msg.sender);
    }

    /// @notice Takes the caller's tables out of the dataset's whole line, at any time. A locked or
    /// finalized version that holds one never answers again, and an open one loses the caller.
    /// @dev The earlier registry cannot learn of it, so coprocessors and clients read it here.
    function withdrawFromLine(bytes32 id) external {
        Line storage line = _lineOf(id);
        bytes32 newest = line.versions[line.versions.length - 1];
        bool left = _leave(line.current);
        if (newest != line.current && _leave(newest)) left = true;
        if (!left) revert BeaconNothingToWithdraw(id, msg.sender);
    }

    /// @notice Ends uploads for good; partial ones will not count. Coordinator only.
    /// @dev Reverts unless the version could be finalized, since no upload can be added after the lock.
    function lockContributors(bytes32 id) external onlyCoordinator(id) {
        Dataset storage dataset = _checkStage(id, Stage.StorageInitialized, Stage.Uploading);
        _checkUploads(id);
        dataset.stage = Stage.RosterLocked;
        emit RosterLocked(id, dataset.completeContributors);
    }

    /// @notice Starts an upload in place of any earlier one. Only the dataset's beacon may call.
    function recordUploadStart(bytes32 id, address contributor) external onlyBeacon(id) returns (uint64 revision) {
        _checkStage(id, Stage.StorageInitialized, Stage.Uploading).stage = Stage.Uploading;
        Seat storage seat = _dropUpload(id, contributor);
        seat.steppedBack = false;
        seat.origin = _places[id].number;
        revision = seat.revision;
        emit UploadStarted(id, contributor, revision);
    }

    /// @notice Admits a part of an upload, which counts once `last` is set. Only the dataset's
    /// beacon may call.
    function recordUploadPart(bytes32 id, address contributor, uint64 revision, bool last) external onlyBeacon(id) {
        Dataset storage dataset = _checkStage(id, Stage.StorageInitialized, Stage.Uploading);
        Seat storage seat = _approved(id, contributor);
        if (seat.revision != revision) revert BeaconUploadDropped(id, contributor);
        if (!last || seat.complete) return;
        seat.complete = true;
        ++dataset.completeContributors;
        emit UploadCompleted(id, contributor, revision);
    }

    /// @notice Lets the upload that `contributor` has just made go into next versions. Only the
    /// dataset's beacon may call.
    function recordStanding(bytes32 id, address contributor) external onlyBeacon(id) {
        Seat storage seat = _seats[id][contributor];
        (seat.standing, seat.coordinator) = (true, _policyOf(id).coordinator);
        emit UploadStands(id, contributor);
    }

    /// @notice The approved contributors. Their order is fixed from the lock on.
    function getRoster(bytes32 id) public view returns (Contributor[] memory roster) {
        roster = new Contributor[](_rosters[id].length);
        for (uint256 i = 0; i < roster.length; ++i) {
            roster[i] = getContributor(id, _rosters[id][i]);
        }
    }

    /// @notice The contributors whose uploads count, in the roster's order.
    function getCompleteContributors(bytes32 id) public view returns (address[] memory contributors) {
        contributors = new address[](_datasets[id].completeContributors);
        uint256 found = 0;
        for (uint256 i = 0; found < contributors.length; ++i) {
            address account = _rosters[id][i];
            if (_seats[id][account].complete) contributors[found++] = account;
        }
    }

    /// @notice Of the uploads that count, in the same order.
    function getSources(bytes32 id) external view returns (Source[] memory sources) {
        address[] memory contributors = getCompleteContributors(id);
        bytes32[] storage versions = _lines[_places[id].line].versions;
        sources = new Source[](contributors.length);
        for (uint256 i = 0; i < sources.length; ++i) {
            Seat storage seat = _seats[id][contributors[i]];
            sources[i] = Source(contributors[i], versions[seat.origin - 1], seat.standing);
        }
    }

    function getContributor(bytes32 id, address account) public view returns (Contributor memory contributor) {
        Seat storage seat = _seats[id][account];
        return Contributor(account, seat.place != 0, seat.complete, seat.revision);
    }

    /// @dev Of the version before, without those who have withdrawn.
    function _copyRoster(bytes32 id, bytes32 base) internal {
        Contributor[] memory roster = isRegistered(base) ? getRoster(base) : EARLIER.getRoster(base);
        for (uint256 i = 0; i < roster.length; ++i) {
            if (!_seats[base][roster[i].account].withdrawn) _seat(id, roster[i].account);
        }
    }

    /// @dev The caller has checked that the two versions have the same panel, and rules that allow it.
    function _carryStandingTables(bytes32 id, bytes32 base) internal {
        Dataset storage dataset = _datasets[id];
        address[] storage roster = _rosters[id];
        for (uint256 i = 0; i < roster.length; ++i) {
            Seat storage old = _seats[base][roster[i]];
            Seat storage seat = _seats[id][roster[i]];
            if (!old.complete || !old.standing || old.withdrawn || seat.steppedBack) continue;
            if (old.coordinator != _policyOf(id).coordinator) continue;
            (seat.complete, seat.standing, seat.origin, seat.coordinator) = (true, true, old.origin, old.coordinator);
            ++dataset.completeContributors;
            dataset.stage = Stage.Uploading;
            emit UploadCarried(id, roster[i]);
        }
    }

    /// @dev Reverts unless these uploads may be published. True if they include every table of the version before.
    function _checkUploads(bytes32 id) internal view returns (bool keepsAll) {
        Dataset storage dataset = _datasets[id];
        uint32 required = uint32(Math.max(dataset.rules.minContributors, 1));
        if (dataset.completeContributors < required) {
            revert BeaconTooFewContributors(id, dataset.completeContributors, required);
        }
        bytes32 base = dataset.supersedes;
        if (base == 0 || !_carriesAny(id)) return false;

        // Were a hospital left out while the others' tables stay, the two versions' difference would be its counts.
        keepsAll = true;
        address[] memory earlier = getCompleteContributors(base);
        for (uint256 i = 0; i < earlier.length; ++i) {
            Seat storage old = _seats[base][earlier[i]];
            Seat storage seat = _seats[id][earlier[i]];
            if (!seat.complete && !seat.steppedBack && !old.withdrawn) revert BeaconHospitalLeftOut(id, earlier[i]);
            if (!seat.complete || seat.origin != old.origin) keepsAll = false;
        }
    }

    /// @dev Reverts if the dataset has changed hands since a carried table was uploaded.
    function _carriesAny(bytes32 id) private view returns (bool carries) {
        address[] memory contributors = getCompleteContributors(id);
        for (uint256 i = 0; i < contributors.length; ++i) {
            Seat storage seat = _seats[id][contributors[i]];
            if (seat.origin == _places[id].number) continue;
            if (seat.coordinator != _policyOf(id).coordinator) revert BeaconCoordinatorNotAgreed(id, contributors[i]);
            carries = true;
        }
    }

    /// @dev False if the caller has nothing in this version.
    function _leave(bytes32 id) private returns (bool) {
        Seat storage seat = _seats[id][msg.sender];
        bool isLocked = getDataset(id).stage >= Stage.RosterLocked;
        if (!isLocked) {
            if (seat.place == 0) return false;
            withdrawContribution(id);
            _unseat(id, msg.sender);
            return true;
        }
        bool holds = isRegistered(id) ? seat.complete : EARLIER.getContributor(id, msg.sender).complete;
        if (!holds || seat.withdrawn) return false;
        seat.withdrawn = true;
        _places[id].stopped = true;
        _withdrawn[id].push(msg.sender);
        emit HospitalWithdrew(id, msg.sender);
        return true;
    }

    function _seat(bytes32 id, address account) private {
        if (_seats[id][account].place != 0) return;
        address[] storage roster = _rosters[id];
        uint32 seats = _datasets[id].rules.maxContributors;
        if (roster.length == seats) revert BeaconRosterFull(id, seats);
        roster.push(account);
        _seats[id][account].place = uint16(roster.length);
        emit ContributorApproved(id, account);
    }

    function _unseat(bytes32 id, address account) private {
        Seat storage seat = _dropUpload(id, account);
        address[] storage roster = _rosters[id];
        address last = roster[roster.length - 1];
        roster[seat.place - 1] = last;
        _seats[id][last].place = seat.place;
        roster.pop();
        seat.place = 0;
        emit ContributorRemoved(id, account);
    }

    function _dropUpload(bytes32 id, address contributor) private returns (Seat storage seat) {
        seat = _approved(id, contributor);
        if (seat.complete) --_datasets[id].completeContributors;
        (seat.complete, seat.standing) = (false, false);
        ++seat.revision;
    }

    function _approved(bytes32 id, address account) private view returns (Seat storage seat) {
        seat = _seats[id][account];
        if (seat.place == 0) revert BeaconContributorNotApproved(id, account);
    }
}
