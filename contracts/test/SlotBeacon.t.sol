// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {BeaconRegistry} from "../src/BeaconRegistry.sol";
import {IBeaconRegistry as Policy} from "../src/IBeaconRegistry.sol";
import {ScanUploads} from "../src/ScanUploads.sol";
import {SlotBeacon} from "../src/SlotBeacon.sol";
import {Stage} from "../src/Types.sol";
import {Fixture, Tier} from "./support/Fixture.sol";
import {vm} from "./support/Vm.sol";

contract SlotBeaconTest is Fixture {
    function setUp() public {
        _deploy(Tier.T5);
    }

    function test_KeysAscendAcrossCallsAndLeaveOutThePaddingKey() public {
        _createShell("panel");
        _send(COORDINATOR, beacon, _storageCall());
        _refused(OUTSIDER, beacon, _declare(2, 1), _about(Policy.BeaconNotCoordinator.selector, OUTSIDER));
        _send(COORDINATOR, beacon, _declare(2, 1));
        bytes4 invalid = SlotBeacon.BeaconSlotKeyInvalid.selector;
        _refused(COORDINATOR, beacon, _declare(1, 2), abi.encodeWithSelector(invalid, 2, 2));
        _refused(COORDINATOR, beacon, _declare(1, 2 ** 32 - 1), abi.encodeWithSelector(invalid, 2, 2 ** 32 - 1));
        bytes memory tooMany = abi.encodeWithSelector(SlotBeacon.BeaconSlotCountInvalid.selector, 5, 4);
        _refused(COORDINATOR, beacon, _declare(3, 5), tooMany);
        _send(COORDINATOR, beacon, _declare(2, 5));
        uint256[] memory keys = SlotBeacon(beacon).getSlotKeys(id, 1, 100);
        vm.assertEq(abi.encodePacked(keys), abi.encode(2, 5, 10), "the keys");
    }

    function test_ADatasetHasAtLeastOneSlot() public {
        _createShell("panel");
        cells = 0;
        _refused(
            COORDINATOR,
            beacon,
            _storageCall(),
            abi.encodeWithSelector(SlotBeacon.BeaconSlotCountInvalid.selector, 0, 0)
        );
    }

    function test_UploadsWaitForEverySlot() public {
        _createShell("panel");
        _send(COORDINATOR, beacon, _storageCall());
        _send(COORDINATOR, beacon, _declare(3, 1));
        _approve(NORTH);
        bytes[] memory calls = _uploadCalls(NORTH, _ramp(1, 1));
        _send(NORTH, beacon, calls[0]);
        _refused(NORTH, beacon, calls[1], abi.encodeWithSelector(SlotBeacon.BeaconSlotsUndeclared.selector, id, 3, 4));
    }

    function test_AnUploadFillsEachDeclaredSlotAtMostOnce() public {
        _create("panel");
        _send(NORTH, beacon, abi.encodeCall(ScanUploads.beginUpload, (id, "tag", 3)));
        _send(NORTH, beacon, _chunkCall(NORTH, "tag", _ramp(3, 1), 0, 2));
        bytes32[] memory slot = new bytes32[](1);
        for (uint256 wrong = 1; wrong <= 4; wrong += 3) {
            slot[0] = bytes32(wrong);
            bytes memory reason = abi.encodeWithSelector(SlotBeacon.BeaconSlotInvalid.selector, wrong, 2, 4);
            _refused(NORTH, beacon, _appendCall("tag", 2, slot, slot, "proof"), reason);
        }
    }

    function test_I8_SumsAreMadeOnceBetweenTheLockAndFinalizing() public {
        _create("panel");
        _upload(NORTH, _ramp(3, 1));
        _upload(EAST, _ramp(1, 10));
        bytes memory step = abi.encodeCall(SlotBeacon.aggregateUploads, (id, 1));
        _refused(OUTSIDER, beacon, step, _wrongStage(Stage.Uploading, Stage.RosterLocked, Stage.RosterLocked));
        _govern(abi.encodeCall(registry.lockContributors, (id)));
        bytes memory pending = abi.encodeWithSelector(SlotBeacon.BeaconAggregationPending.selector, id);
        for (uint256 chunk = 0; chunk < 3; ++chunk) {
            _refused(COORDINATOR, beacon, _finalizeCall(), pending);
            _send(OUTSIDER, beacon, step);
        }
        _send(OUTSIDER, beacon, step);
        _send(COORDINATOR, beacon, _finalizeCall());
        _refused(OUTSIDER, beacon, step, _wrongStage(Stage.Finalized, Stage.RosterLocked, Stage.RosterLocked));
        vm.assertEq(_ask(RESEARCHER, 0), 11, "summed once");
    }

    function test_I10_AggregatingWideChunksStaysWithinTheHostsTotal() public {
        (cells, chunkSize) = (128, 64);
        _create("panel");
        _upload(NORTH, _ramp(128, 1));
        _upload(EAST, _ramp(128, 2));
        _upload(RIVER, _ramp(128, 3));
        _lockAndFinalize();
        vm.assertEq(_ask(RESEARCHER, 127), 6 * 128, "the last slot");
    }

    function _declare(uint256 length, uint256 step) private view returns (bytes memory) {
        return abi.encodeCall(SlotBeacon.declareSlots, (id, _ramp(length, step)));
    }
}
