// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {ACL} from "@fhevm/host-contracts/contracts/ACL.sol";
import {aclAdd} from "../host/FHEVMHostAddresses.sol";
import {CouncilFixture} from "./support/CouncilFixture.sol";
import {OneStep} from "./support/OneStep.sol";
import {vm} from "./support/Vm.sol";

/// @dev Any set of any epoch's parties signs anything at any time, and old transactions are sent again. The council
/// takes just what the model says.
contract CouncilInvariant is CouncilFixture, OneStep {
    Seats[] private _epochs;
    bytes[] private _taken;

    function setUp() public {
        _deploy();
        _handOver();
        _epochs.push(current);
        planned = current;
    }

    function step(uint256 seed) external override {
        seed = uint256(keccak256(abi.encode(seed)));
        Seats memory by = seed % 4 == 0 ? _epochs[(seed >> 8) % _epochs.length] : current;
        // Each party signs three times in four.
        uint256 set = (seed >> 16) | (seed >> 32);
        bool consents = by.firstKey == current.firstKey && _count(set, by) >= by.parties - (by.parties - 1) / 3;
        uint256 action = (seed >> 48) % 10;
        if (action < 3) {
            Seats memory next = Seats(200 + 10 * proposals, 4 + (seed >> 56) % 7);
            uint64 until = _inDays(1 + (seed >> 64) % 4);
            if (_expect(_proposal(_committee(next), until, by, set), consents && !_isPending())) {
                _noteProposed(next, until);
            }
        } else if (action < 6) {
            uint256 incoming = (seed >> 56) % 2 == 0 ? ALL : set;
            bool accepts = _count(incoming, planned) == planned.parties;
            if (!_expect(_enactment(by, set, incoming), consents && accepts && _isPending())) return;
            _noteEnacted();
            _epochs.push(current);
        } else if (action == 6) {
            if (_expect(_cancellation(by, set), consents && _isPending())) expiry = 0;
        } else if (action == 7) {
            if (_expect(_execution(aclAdd, abi.encodeCall(ACL.getVersion, ()), by, set), consents)) ++calls;
        } else if (action == 8) {
            vm.warp(_inDays((seed >> 56) % 5));
        } else if (_taken.length > 0) {
            _expect(_taken[(seed >> 56) % _taken.length], false);
        }
    }

    function invariant_TheCouncilHasEveryEpochAndTheHostTheLast() public view {
        vm.assertEq(council.getEpoch(0).number, _epochs.length, "epochs");
        for (uint256 i = 0; i < _epochs.length; ++i) {
            _assertCouncilHas(i + 1, _epochs[i]);
        }
        _assertHostHas(current);
        vm.assertEq(council.getPending(), _isPending() ? plan : bytes32(0), "the pending plan");
        vm.assertTrue(ACL(aclAdd).owner() == address(council), "the owner");
    }

    /// @dev No history leaves it stuck.
    function afterInvariant() public {
        if (_isPending()) _send(_cancellation(current, ALL));
        _change(Seats(9000, 4));
        _assertHostHas(current);
    }

    function _expect(bytes memory data, bool isRight) private returns (bool ok) {
        (ok,) = _try(ANYONE, data);
        vm.assertTrue(ok == isRight, "the model's verdict");
        if (ok) _taken.push(data);
    }

    function _isPending() private view returns (bool) {
        return vm.getBlockTimestamp() <= expiry;
    }

    function _count(uint256 set, Seats memory among) private pure returns (uint256 count) {
        for (uint256 i = 0; i < among.parties; ++i) {
            count += (set >> i) % 2;
        }
    }
}
