// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {ScanBeacon} from "../src/ScanBeacon.sol";
import {Limits, Stage} from "../src/Types.sol";
import {Fixture, Tier} from "./support/Fixture.sol";
import {OneStep} from "./support/OneStep.sol";
import {vm} from "./support/Vm.sol";

/// @dev Random histories against a plain model. The model predicts whether each call succeeds and
/// what each answer is; `Fixture._try` checks allowances and stored handles after every call.
abstract contract ModelTest is Fixture, OneStep {
    struct Hospital {
        bool approved;
        bool complete;
        uint256[] counts;
        bytes[] calls;
        uint256 sent;
    }

    uint32 private constant FLOOR = 40;
    uint32 private constant CAP = 6;

    Hospital[4] private _hospitals;
    Stage private _stage = Stage.StorageInitialized;
    bool private _granted = true;
    uint256 private _asked;

    function step(uint256 seed) external override {
        uint256 action = uint256(keccak256(abi.encode(seed))) % 100;
        seed = uint256(keccak256(abi.encode(seed, action)));
        uint256 index = seed % 4;
        if (action < 15) _beginUpload(index, _ramp(1 + (seed >> 8) % 4, 1 + (seed >> 16) % 30));
        else if (action < 50) _continueUploads();
        else if (action < 54) _withdraw(index);
        else if (action < 60) _toggleApproval(index);
        else if (action < 70) _advance();
        else if (action < 75) _toggleGrant();
        else if (action < 76 && index == 0) _retire();
        else _query(index);
    }

    function invariant_TheChainAgreesWithTheModel() public view {
        vm.assertEq(uint256(registry.getDataset(id).stage), uint256(_stage), "the stage");
        vm.assertEq(registry.getDataset(id).completeContributors, _completeCount(), "complete uploads");
        vm.assertEq(registry.getQuota(id, RESEARCHER).lifetimeRemaining, CAP - _asked, "the quota");
        if (!_hasTables()) vm.assertEq(ScanBeacon(beacon).queryCount(), _asked, "queries on record");
    }

    /// @dev Whatever happened, a dataset that is not retired can still be published and asked.
    function afterInvariant() public {
        if (_stage == Stage.Retired) return;
        for (uint256 i = 0; _completeCount() < 2; ++i) {
            if (!_hospitals[i].approved) _toggleApproval(i);
            if (!_hospitals[i].complete) _beginUpload(i, _ramp(2, 25));
            _continueUploads();
        }
        _advance();
        _advance();
        _govern(abi.encodeCall(registry.grantQueryAccess, (id, OUTSIDER)));
        for (uint256 cell = 0; cell < 4; ++cell) {
            _checkAnswer(_ask(OUTSIDER, cell), cell);
        }
    }

    function _prepare(Tier chosen) internal {
        _deploy(chosen);
        (rules.noiseBound, rules.floor, limits) = (4, FLOOR, Limits(0, 0, CAP));
        _create("panel");
        for (uint256 i = 0; i < 3; ++i) {
            _hospitals[i].approved = true;
        }
    }

    function _beginUpload(uint256 index, uint256[] memory counts) private {
        Hospital storage hospital = _hospitals[index];
        bytes[] memory calls = _uploadCalls(_account(index), counts);
        if (!_predict(_isOpen() && hospital.approved, _account(index), beacon, calls[0])) return;
        (hospital.counts, hospital.calls, hospital.sent) = (counts, calls, 1);
        hospital.complete = calls.length == 1;
        _stage = Stage.Uploading;
    }

    function _continueUploads() private {
        for (uint256 i = 0; i < 4; ++i) {
            Hospital storage hospital = _hospitals[i];
            if (hospital.sent >= hospital.calls.length) continue;
            bool live = _isOpen() && hospital.counts.length != 0;
            if (!_predict(live, _account(i), beacon, hospital.calls[hospital.sent])) continue;
            hospital.complete = ++hospital.sent == hospital.calls.length;
        }
    }

    function _withdraw(uint256 index) private {
        bytes memory call = abi.encodeCall(registry.withdrawContribution, (id));
        if (_predict(_isOpen() && _hospitals[index].approved, _account(index), address(registry), call)) _drop(index);
    }

    function _toggleApproval(uint256 index) private {
        bool approved = _hospitals[index].approved;
        bytes4 selector = approved ? registry.removeContributor.selector : registry.approveContributor.selector;
        if (!_predictPolicy(_isOpen(), abi.encodeWithSelector(selector, id, _account(index)))) return;
        _hospitals[index].approved = !approved;
        _drop(index);
    }

    function _advance() private {
        if (_predict(_stage == Stage.RosterLocked, COORDINATOR, beacon, _finalizeCall())) {
            _stage = Stage.Finalized;
        } else if (_isOpen() && _completeCount() >= 2) {
            _lock();
            _stage = Stage.RosterLocked;
        } else {
            _predictPolicy(false, abi.encodeCall(registry.lockContributors, (id)));
        }
    }

    function _toggleGrant() private {
        bytes4 selector = _granted ? registry.revokeQueryAccess.selector : registry.grantQueryAccess.selector;
        bytes memory call = abi.encodeWithSelector(selector, id, RESEARCHER);
        if (_predictPolicy(_granted || _stage != Stage.Retired, call)) _granted = !_granted;
    }

    function _retire() private {
        _predictPolicy(_stage != Stage.Retired, abi.encodeCall(registry.retireDataset, (id)));
        _stage = Stage.Retired;
    }

    function _query(uint256 cell) private {
        bool admitted = _stage == Stage.Finalized && _granted && _asked < CAP;
        uint256 comparisons = cleartext.comparisons();
        if (!_predict(admitted, RESEARCHER, beacon, _queryCall(RESEARCHER, cell))) return;
        _finish(++_asked);
        _checkAnswer(cleartext.valueOf(released), cell);
        for (uint256 i = 0; i < 4 && tier < Tier.T5; ++i) {
            if (_hospitals[i].complete) comparisons += _hospitals[i].counts.length;
        }
        vm.assertEq(cleartext.comparisons(), comparisons + (tier == Tier.T5 ? cells : 0), "the scan is whole");
    }

    function _drop(uint256 index) private {
        _hospitals[index].complete = false;
        delete _hospitals[index].counts;
    }

    function _predictPolicy(bool succeeds, bytes memory call) private returns (bool) {
        return _predict(succeeds, COORDINATOR, address(registry), call);
    }

    function _predict(bool succeeds, address from, address to, bytes memory call) private returns (bool ok) {
        (ok,) = _try(from, to, call);
        vm.assertTrue(ok == succeeds, "the model predicts the outcome");
    }

    function _checkAnswer(uint256 answer, uint256 cell) private view {
        uint256 sum = cleartext.lastNoise();
        for (uint256 i = 0; i < 4; ++i) {
            if (_hospitals[i].complete && cell < _hospitals[i].counts.length) sum += _hospitals[i].counts[cell];
        }
        vm.assertEq(answer, sum < FLOOR ? 0 : sum, "the answer");
    }

    function _completeCount() private view returns (uint256 count) {
        for (uint256 i = 0; i < 4; ++i) {
            if (_hospitals[i].complete) ++count;
        }
    }

    function _isOpen() private view returns (bool) {
        return _stage <= Stage.Uploading;
    }
}

contract T3ModelTest is ModelTest {
    function setUp() public {
        _prepare(Tier.T3);
    }
}

contract T4ModelTest is ModelTest {
    function setUp() public {
        _prepare(Tier.T4);
    }
}

contract T5ModelTest is ModelTest {
    function setUp() public {
        _prepare(Tier.T5);
    }
}

contract PackedModelTest is ModelTest {
    function setUp() public {
        _prepare(Tier.Packed);
    }
}

contract KeyedModelTest is ModelTest {
    function setUp() public {
        _prepare(Tier.Keyed);
    }
}
