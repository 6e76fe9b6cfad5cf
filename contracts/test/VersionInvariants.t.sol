// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {Limits, Stage, Version} from "../src/Types.sol";
import {Fixture, Tier} from "./support/Fixture.sol";
import {OneStep} from "./support/OneStep.sol";
import {vm} from "./support/Vm.sol";

/// @dev Random histories of a line against a plain model, which predicts whether each call succeeds, which version
/// answers, and what. `Fixture._try` checks allowances and stored handles after every call.
abstract contract LineModelTest is Fixture, OneStep {
    /// @param count Of its first cell. 0 for no table.
    struct Seat {
        bool approved;
        uint256 count;
        uint256 origin;
        bool standing;
        bool left;
    }

    struct Model {
        bytes32 id;
        Stage stage;
        uint256 base;
        bool stopped;
        Seat[4] seats;
    }

    uint32 private constant CAP = 12;

    Model[] private _models;
    uint256 private _current;
    uint256 private _asked;

    function step(uint256 seed) external override {
        seed = uint256(keccak256(abi.encode(seed)));
        uint256 action = seed % 100;
        uint256 hospital = (seed >> 8) % 4;
        // Mostly the newest, and now and then any.
        uint256 version = (seed >> 16) % 8 == 0 ? (seed >> 24) % _models.length : _models.length - 1;
        id = _models[version].id;
        if (action < 28) _uploadTo(version, hospital, 1 + (seed >> 32) % 50, (seed >> 40) % 4 != 0);
        else if (action < 35) _toggleApproval(version, hospital);
        else if (action < 37) _stepBack(version, hospital);
        else if (action < 40) _withdraw(hospital);
        else if (action < 65) _advance(version);
        else if (action < 80) _open((seed >> 32) % 8 == 0 ? version : _current);
        else if (action < 86) _retire(version);
        else _query((seed >> 32) % 3 == 0 ? version : _current);
    }

    function invariant_I9_TheChainAgreesWithTheModel() public view {
        for (uint256 v = 0; v < _models.length; ++v) {
            Model storage model = _models[v];
            (, Version memory version) = registry.getRecord(model.id);
            vm.assertEq(version.current, _models[_current].id, "the current version");
            vm.assertEq(uint256(registry.getDataset(model.id).stage), uint256(model.stage), "the stage");
            vm.assertEq(registry.getSources(model.id).length, _tablesIn(model), "tables");
            vm.assertEq(registry.getQuota(model.id, RESEARCHER).lifetimeRemaining, CAP - _asked, "the quota");
            (bool answers,) = address(registry).staticcall(abi.encodeCall(registry.checkAccess, (model.id, RESEARCHER)));
            vm.assertTrue(answers == _answers(v), "only the current version answers");
        }
    }

    function _prepare(Tier chosen) internal {
        _deploy(chosen);
        limits = Limits(0, 0, CAP);
        _create("line");
        Model storage first = _models.push();
        (first.id, first.stage) = (id, Stage.StorageInitialized);
        for (uint256 i = 0; i < 3; ++i) {
            first.seats[i].approved = true;
            _uploadTo(0, i, 1 + i, true);
        }
        _advance(0);
        _advance(0);
    }

    function _uploadTo(uint256 version, uint256 hospital, uint256 count, bool stands) private {
        Model storage model = _models[version];
        standing = stands && _hasTables();
        bytes[] memory calls = _uploadCalls(_account(hospital), _ramp(1, count));
        if (!_predict(_isOpen(model) && model.seats[hospital].approved, _account(hospital), beacon, calls[0])) return;
        if (calls.length > 1) _send(_account(hospital), beacon, calls[1]);
        model.seats[hospital] = Seat(true, count, version, standing, false);
        model.stage = Stage.Uploading;
    }

    function _toggleApproval(uint256 version, uint256 hospital) private {
        Seat storage seat = _models[version].seats[hospital];
        bytes4 selector = seat.approved ? registry.removeContributor.selector : registry.approveContributor.selector;
        if (_governs(_isOpen(_models[version]), abi.encodeWithSelector(selector, id, _account(hospital)))) {
            (seat.approved, seat.count) = (!seat.approved, 0);
        }
    }

    function _stepBack(uint256 version, uint256 hospital) private {
        Seat storage seat = _models[version].seats[hospital];
        bytes memory call = abi.encodeCall(registry.withdrawContribution, (id));
        if (_predict(_isOpen(_models[version]) && seat.approved, _account(hospital), address(registry), call)) {
            (seat.count, seat.left) = (0, true);
        }
    }

    function _withdraw(uint256 hospital) private {
        bool left = _leave(_models[_current], hospital);
        if (_leave(_models[_models.length - 1], hospital)) left = true;
        _predict(left, _account(hospital), address(registry), abi.encodeCall(registry.withdrawFromLine, (id)));
    }

    function _leave(Model storage model, uint256 hospital) private returns (bool) {
        Seat storage seat = model.seats[hospital];
        if (_isOpen(model) ? !seat.approved : seat.count == 0 || seat.left) return false;
        seat.left = true;
        if (_isOpen(model)) (seat.approved, seat.count) = (false, 0);
        else model.stopped = true;
        return true;
    }

    function _open(uint256 base) private {
        bool opens = base == _current && _models[_models.length - 1].stage >= Stage.Finalized;
        if (!opens) {
            _governs(false, _reviseCall(_models[base].id));
            return;
        }
        _revise(_models[base].id);
        Model storage model = _models.push();
        (model.id, model.stage, model.base) = (id, Stage.StorageInitialized, base);
        for (uint256 i = 0; i < 4; ++i) {
            Seat storage old = _models[base].seats[i];
            if (old.count != 0 && old.left) continue;
            model.seats[i].approved = old.approved;
            if (old.count == 0 || !old.standing) continue;
            model.seats[i] = old;
            model.stage = Stage.Uploading;
        }
    }

    function _advance(uint256 version) private {
        Model storage model = _models[version];
        if (_predict(model.stage == Stage.RosterLocked && !model.stopped, COORDINATOR, beacon, _finalizeCall())) {
            (model.stage, _current) = (Stage.Finalized, version);
        } else if (_isOpen(model) && _tablesIn(model) >= 2 && !_leavesOut(version)) {
            _lock();
            model.stage = Stage.RosterLocked;
        } else {
            _governs(false, abi.encodeCall(registry.lockContributors, (id)));
        }
    }

    function _retire(uint256 version) private {
        Model storage model = _models[version];
        if (!_governs(model.stage != Stage.Retired, abi.encodeCall(registry.retireDataset, (id)))) return;
        model.stage = Stage.Retired;
        Model storage base = _models[model.base];
        bool restores = version == _current && !model.stopped && base.stage == Stage.Finalized;
        for (uint256 i = 0; i < 4; ++i) {
            Seat storage seat = model.seats[i];
            if (base.seats[i].count != 0 && (seat.count == 0 || seat.origin != base.seats[i].origin)) restores = false;
        }
        if (restores) _current = model.base;
    }

    function _query(uint256 version) private {
        id = _models[version].id;
        if (!_predict(_answers(version) && _asked < CAP, RESEARCHER, beacon, _queryCall(RESEARCHER, 0))) return;
        _finish(++_asked);
        uint256 sum = 0;
        for (uint256 i = 0; i < 4; ++i) {
            sum += _models[version].seats[i].count;
            vm.assertTrue(_models[version].seats[i].count == 0 || !_models[version].seats[i].left, "none withdrawn");
        }
        vm.assertEq(cleartext.valueOf(released), sum, "the answer");
    }

    function _leavesOut(uint256 version) private view returns (bool) {
        (bool carries, bool lacks) = (false, false);
        for (uint256 i = 0; i < 4; ++i) {
            Seat storage seat = _models[version].seats[i];
            Seat storage old = _models[_models[version].base].seats[i];
            if (seat.count != 0 && seat.origin != version) carries = true;
            if (old.count != 0 && seat.count == 0 && !seat.left && !old.left) lacks = true;
        }
        return carries && lacks;
    }

    function _answers(uint256 version) private view returns (bool) {
        return version == _current && _models[version].stage == Stage.Finalized && !_models[version].stopped;
    }

    function _tablesIn(Model storage model) private view returns (uint256 tables) {
        for (uint256 i = 0; i < 4; ++i) {
            if (model.seats[i].count != 0) ++tables;
        }
    }

    function _isOpen(Model storage model) private view returns (bool) {
        return model.stage <= Stage.Uploading;
    }

    function _governs(bool succeeds, bytes memory call) private returns (bool) {
        return _predict(succeeds, COORDINATOR, address(registry), call);
    }

    function _predict(bool succeeds, address from, address to, bytes memory call) private returns (bool ok) {
        (ok,) = _try(from, to, call);
        vm.assertTrue(ok == succeeds, "the model predicts the outcome");
    }
}

contract T3LineTest is LineModelTest {
    function setUp() public {
        _prepare(Tier.T3);
    }
}

contract PackedLineTest is LineModelTest {
    function setUp() public {
        _prepare(Tier.Packed);
    }
}

contract KeyedLineTest is LineModelTest {
    function setUp() public {
        _prepare(Tier.Keyed);
    }
}
