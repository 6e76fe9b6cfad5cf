// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {FHEVMExecutor} from "@fhevm/host-contracts/contracts/FHEVMExecutor.sol";
import {HCULimit} from "@fhevm/host-contracts/contracts/HCULimit.sol";
import {Beacon} from "../src/Beacon.sol";
import {BeaconRegistry} from "../src/BeaconRegistry.sol";
import {IBeaconRegistry as Policy} from "../src/IBeaconRegistry.sol";
import {ScanBeacon} from "../src/ScanBeacon.sol";
import {ScanUploads} from "../src/ScanUploads.sol";
import {ContractAccount} from "./support/ContractAccount.sol";
import {Fixture, Tier} from "./support/Fixture.sol";
import {Host} from "./support/Host.sol";
import {vm} from "./support/Vm.sol";

/// @dev Chunked uploads and chunked queries, on each scan tier.
abstract contract ScanTest is Fixture {
    function test_RefusesShapesThatCouldNotWork() public {
        _createShell("panel");
        keyBits = 48;
        _refusedStorage(abi.encodeWithSelector(ScanUploads.BeaconWidthsInvalid.selector, 48, _countBits()));
        keyBits = 256;
        uint8 most = tier == Tier.T5 ? 64 : tier == Tier.T4 ? 7 : 6;
        chunkSize = most + 1;
        _refusedStorage(abi.encodeWithSelector(ScanUploads.BeaconUploadChunkSizeInvalid.selector, most + 1, most));
        chunkSize = 0;
        _refusedStorage(abi.encodeWithSelector(ScanUploads.BeaconUploadChunkSizeInvalid.selector, 0, most));
    }

    function test_NarrowCountsRefuseBoundsThatCouldOverflow() public {
        (rules.maxPeople, rules.noiseBound) = (2 ** 30 - 1, 4);
        _create("fits-exactly");
        rules.noiseBound = 8;
        _createShell("too-wide");
        if (tier == Tier.T3) _send(COORDINATOR, beacon, _storageCall());
        else _refusedStorage(abi.encodeWithSelector(ScanUploads.BeaconCountCouldOverflow.selector, 2 ** 32 + 3, 32));
    }

    function test_AChunkIsTakenOnceAndInOrder() public {
        _create("panel");
        bytes[] memory stale = _uploadCalls(NORTH, _ramp(3, 50));
        bytes[] memory calls = _uploadCalls(NORTH, _ramp(3, 1));
        _send(NORTH, beacon, calls[0]);
        _refused(NORTH, beacon, calls[2], _outOfPlace(0));
        _send(NORTH, beacon, calls[1]);
        _refused(NORTH, beacon, calls[1], _outOfPlace(2));
        _refused(NORTH, beacon, stale[2], _outOfPlace(2));
        _send(NORTH, beacon, calls[2]);
        _refused(NORTH, beacon, calls[2], _outOfPlace(3));
        _refused(NORTH, beacon, _chunkCall(NORTH, bytes32(uint256(2)), _ramp(3, 1), 3, 0), _outOfPlace(3));
        _upload(EAST, _ramp(1, 10));
        _lockAndFinalize();
        vm.assertEq(_ask(RESEARCHER, 0), 11, "from the first chunk");
        vm.assertEq(_ask(RESEARCHER, 2), 3, "from the last chunk");
    }

    function test_RefusesEmptyUploadsAndChunksOfTheWrongLength() public {
        _create("panel");
        bytes memory empty = abi.encodeWithSelector(ScanUploads.BeaconUploadEmpty.selector, id);
        _refused(NORTH, beacon, abi.encodeCall(ScanUploads.beginUpload, (id, "tag", 0)), empty);
        _send(NORTH, beacon, abi.encodeCall(ScanUploads.beginUpload, (id, "tag", 3)));
        bytes memory short = abi.encodeWithSelector(ScanUploads.BeaconChunkLengthWrong.selector, 1, 2);
        _refused(NORTH, beacon, _chunkCall(NORTH, "tag", _ramp(3, 1), 0, 1), short);
        _refused(NORTH, beacon, _appendCall("tag", 0, new bytes32[](2), new bytes32[](1), "proof"), short);
    }

    function test_AWithdrawnUploadCannotResume() public {
        _create("panel");
        bytes[] memory calls = _uploadCalls(NORTH, _ramp(3, 1));
        _send(NORTH, beacon, calls[0]);
        _send(NORTH, beacon, calls[1]);
        _send(NORTH, address(registry), abi.encodeCall(registry.withdrawContribution, (id)));
        _refused(NORTH, beacon, calls[2], _about(Policy.BeaconUploadDropped.selector, NORTH));
    }

    function test_I11_APartialUploadNeverCounts() public {
        _create("panel");
        _upload(NORTH, _ramp(1, 1));
        _upload(RIVER, _ramp(4, 500));
        bytes[] memory replacement = _uploadCalls(RIVER, _ramp(4, 100));
        _send(RIVER, beacon, replacement[0]);
        _send(RIVER, beacon, replacement[1]);
        bytes memory tooFew = abi.encodeWithSelector(Policy.BeaconTooFewContributors.selector, id, 1, 2);
        _refused(COORDINATOR, address(registry), abi.encodeCall(registry.lockContributors, (id)), tooFew);
        _upload(EAST, _ramp(1, 10));
        _lockAndFinalize();
        vm.assertEq(_ask(RESEARCHER, 0), 11, "without the partial upload");
    }

    function test_I1_RefusesInputsWithoutAProofOrOfAnotherWidth() public {
        _publish("panel");
        bytes32[] memory key = new bytes32[](1);
        key[0] = cleartext.input(1, 64, 0);
        bytes memory call = abi.encodeCall(ScanBeacon.createQuery, (id, key[0], ""));
        _refused(RESEARCHER, beacon, call, abi.encodePacked(Beacon.BeaconProofMissing.selector));
        call = abi.encodeCall(ScanBeacon.createQuery, (id, key[0], Host.attest(key, RESEARCHER, beacon)));
        _refused(RESEARCHER, beacon, call, abi.encodePacked(FHEVMExecutor.InvalidType.selector));
    }

    function test_I2_AContractCannotKeepItsOwnUploadedCount() public {
        _create("panel");
        address account = vm.deployCode("ContractAccount", "");
        _approve(account);
        bytes[] memory calls = _uploadCalls(account, _ramp(2, 1));
        bytes memory run = abi.encodeCall(ContractAccount.run, (beacon, calls, cleartext.handles()));
        vm.assertEq(abi.decode(_send(NORTH, account, run), (uint256)), 0, "handles kept");
    }

    function test_I3_StepsComeInOrderAndOnceEach() public {
        rules.noiseBound = 1024;
        _publish("panel");
        uint256 queryId = _start(RESEARCHER, 0);
        bytes memory scan = abi.encodeCall(ScanBeacon.processQueryChunk, (queryId));
        bytes memory noise = abi.encodeCall(ScanBeacon.injectQueryNoise, (queryId));
        bytes memory finalize = abi.encodeCall(ScanBeacon.finalizeQuery, (queryId));
        _send(OUTSIDER, beacon, abi.encodeCall(ScanBeacon.processQueryEntries, (queryId, tier == Tier.T5 ? 3 : 4)));
        _refusedStep(noise, ScanBeacon.QueryStage.Scanning, ScanBeacon.QueryStage.AwaitingNoise);
        _refusedStep(finalize, ScanBeacon.QueryStage.Scanning, ScanBeacon.QueryStage.Ready);
        _send(OUTSIDER, beacon, scan);
        _refusedStep(scan, ScanBeacon.QueryStage.AwaitingNoise, ScanBeacon.QueryStage.Scanning);
        _refusedStep(finalize, ScanBeacon.QueryStage.AwaitingNoise, ScanBeacon.QueryStage.Ready);
        _send(OUTSIDER, beacon, noise);
        _refusedStep(noise, ScanBeacon.QueryStage.Ready, ScanBeacon.QueryStage.AwaitingNoise);
        _send(OUTSIDER, beacon, finalize);
        _refusedStep(finalize, ScanBeacon.QueryStage.Finalized, ScanBeacon.QueryStage.Ready);
        vm.assertTrue(cleartext.lastNoise() != 0, "noise was drawn");
        vm.assertEq(cleartext.valueOf(released), 11 + cleartext.lastNoise(), "the answer");
    }

    function testFuzz_I3_TheAnswerIsTheSameHoweverTheScanIsCut(uint8[4] memory steps, uint8 cell) public {
        _publish("panel");
        uint256 queryId = _start(RESEARCHER, cell % 4);
        for (uint256 i = 0; i < 4 && ScanBeacon(beacon).getQuery(queryId).stage == ScanBeacon.QueryStage.Scanning; ++i) {
            _send(OUTSIDER, beacon, abi.encodeCall(ScanBeacon.processQueryEntries, (queryId, steps[i] % 3)));
        }
        _finish(queryId);
        vm.assertEq(cleartext.valueOf(released), [11, 22, 3, 0][cell % 4], "the answer");
        vm.assertEq(cleartext.comparisons(), tier == Tier.T5 ? 4 : 5, "each entry is compared once");
    }

    function test_I7_AQueryUnderWayIsNotReleasedAfterRevocationOrRetirement() public {
        _publish("panel");
        uint256 queryId = _start(RESEARCHER, 0);
        _send(OUTSIDER, beacon, _stepCall(queryId));
        _govern(abi.encodeCall(registry.revokeQueryAccess, (id, RESEARCHER)));
        _refused(OUTSIDER, beacon, _stepCall(queryId), _about(Policy.BeaconGrantMissing.selector, RESEARCHER));
        _govern(abi.encodeCall(registry.retireDataset, (id)));
        _refused(OUTSIDER, beacon, _stepCall(queryId), abi.encodeWithSelector(Policy.BeaconDatasetRetired.selector, id));
    }

    function test_AnyoneCancelsAnOpenQueryAfter50400Blocks() public {
        _publish("panel");
        uint256 stale = vm.getBlockNumber() + 50_400;
        bytes memory cancel = abi.encodeCall(ScanBeacon.cancelStaleQuery, (_start(RESEARCHER, 0)));
        _ask(RESEARCHER, 0);
        vm.roll(stale - 1);
        _refused(OUTSIDER, beacon, cancel, abi.encodeWithSelector(ScanBeacon.BeaconQueryNotStale.selector, 1, stale));
        vm.roll(stale);
        _send(OUTSIDER, beacon, cancel);
        bytes memory scan = abi.encodeCall(ScanBeacon.processQueryChunk, (1));
        _refusedStep(scan, ScanBeacon.QueryStage.Cancelled, ScanBeacon.QueryStage.Scanning);
        _refusedCancel(1, ScanBeacon.QueryStage.Cancelled);
        _refusedCancel(2, ScanBeacon.QueryStage.Finalized);
        _refusedCancel(3, ScanBeacon.QueryStage.Unknown);
    }

    /// @dev The real HCULimit accepts a chunk, and refuses the same chunk with one more entry.
    function test_I10_AChunkIsAsLongAsTheHostAllowsAtEveryKeyWidth() public {
        uint256[4] memory ceilings = tier == Tier.T5
            ? [uint256(144), 143, 114, 114]
            : tier == Tier.T4 ? [uint256(140), 112, 111, 95] : [uint256(139), 112, 111, 95];
        (rules.minContributors, cells, chunkSize) = (1, 150, 6);
        address account = vm.deployCode("ContractAccount", "");
        for (uint16 i = 0; i < 4; ++i) {
            keyBits = uint16(32 << i);
            _create(string(abi.encodePacked("width-", uint8(48 + i))));
            _upload(NORTH, _ramp(150, 1));
            _lockAndFinalize();
            uint256 queryId = _start(RESEARCHER, 149);
            bytes[] memory calls = new bytes[](2);
            calls[0] = _stepCall(queryId);
            calls[1] = abi.encodeCall(ScanBeacon.processQueryEntries, (queryId, 1));
            bytes memory run = abi.encodeCall(ContractAccount.run, (beacon, calls, new bytes32[](0)));
            _refused(OUTSIDER, account, run, abi.encodePacked(HCULimit.HCUTransactionLimitExceeded.selector));
            _send(OUTSIDER, beacon, calls[0]);
            vm.assertEq(ScanBeacon(beacon).getQuery(queryId).scanned, ceilings[i], "entries in a chunk");
            _finish(queryId);
            vm.assertEq(cleartext.valueOf(released), 150, "the last entry");
        }
    }

    function test_I10_ManyTinyHospitalsAfterALongOneStayQueryable() public {
        uint256[] memory sizes = new uint256[](90);
        for (uint256 i = 0; i < sizes.length; ++i) {
            sizes[i] = i == 0 ? 85 : 1;
        }
        _checkSplit(sizes);
    }

    /// forge-config: default.fuzz.runs = 6
    function testFuzz_I10_NoSplitAmongHospitalsMakesADatasetUnqueryable(bytes32 seed) public {
        keyBits = uint16(32 << (uint8(seed[0]) % 4));
        uint256[] memory sizes = new uint256[](2 + uint8(seed[1]) % 28);
        for (uint256 i = 0; i < sizes.length; ++i) {
            uint256 draw = uint256(keccak256(abi.encode(seed, i)));
            sizes[i] = 1 + (draw >> 8) % (draw % 4 == 0 ? 100 : 4);
        }
        _checkSplit(sizes);
    }

    function _checkSplit(uint256[] memory sizes) private {
        (rules.maxContributors, cells, chunkSize) = (100, 100, 6);
        _create("panel");
        for (uint160 i = 0; i < sizes.length; ++i) {
            _approve(address(0x1000 + i));
            _upload(address(0x1000 + i), _ramp(sizes[i], 1));
        }
        _lockAndFinalize();
        vm.assertEq(_ask(RESEARCHER, 0), sizes.length, "one from each hospital");
    }

    function _refusedStorage(bytes memory reason) private {
        _refused(COORDINATOR, beacon, _storageCall(), reason);
    }

    function _refusedStep(bytes memory call, ScanBeacon.QueryStage stage, ScanBeacon.QueryStage needed) private {
        _refused(
            OUTSIDER, beacon, call, abi.encodeWithSelector(ScanBeacon.BeaconQueryStageWrong.selector, 1, stage, needed)
        );
    }

    function _refusedCancel(uint256 queryId, ScanBeacon.QueryStage stage) private {
        bytes memory reason = abi.encodeWithSelector(ScanBeacon.BeaconQueryNotOpen.selector, queryId, stage);
        _refused(OUTSIDER, beacon, abi.encodeCall(ScanBeacon.cancelStaleQuery, (queryId)), reason);
    }

    /// @dev The second upload made has the tag 2.
    function _outOfPlace(uint32 received) private pure returns (bytes memory) {
        return abi.encodeWithSelector(ScanUploads.BeaconChunkOutOfPlace.selector, 2, received, 3);
    }
}

contract T3ScanTest is ScanTest {
    function setUp() public {
        _deploy(Tier.T3);
    }
}

contract T4ScanTest is ScanTest {
    function setUp() public {
        _deploy(Tier.T4);
    }
}

contract T5ScanTest is ScanTest {
    function setUp() public {
        _deploy(Tier.T5);
    }
}
