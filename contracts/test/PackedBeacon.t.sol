// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {InputVerifier} from "@fhevm/host-contracts/contracts/InputVerifier.sol";
import {Beacon} from "../src/Beacon.sol";
import {PackedBeacon} from "../src/PackedBeacon.sol";
import {IBeaconRegistry as Policy} from "../src/IBeaconRegistry.sol";
import {TableBeacon} from "../src/TableBeacon.sol";
import {Limits, Rules} from "../src/Types.sol";
import {Fixture, Tier} from "./support/Fixture.sol";
import {Host} from "./support/Host.sol";
import {vm} from "./support/Vm.sol";

contract PackedBeaconTest is Fixture {
    function setUp() public {
        _deploy(Tier.Packed);
    }

    function test_ExactWidthsHoldTheLargestSum() public {
        rules = Rules(65_535, 16, 1, 0, 0);
        _createShell("panel");
        _refusedShape(0, 20, 16, abi.encodeWithSelector(PackedBeacon.BeaconCellsInvalid.selector, 0, 2 ** 26));
        bytes memory tooMany = abi.encodeWithSelector(PackedBeacon.BeaconCellsInvalid.selector, 2 ** 26 + 1, 2 ** 26);
        _refusedShape(2 ** 26 + 1, 20, 16, tooMany);
        _refusedShape(1, 19, 16, abi.encodeWithSelector(PackedBeacon.BeaconCellBitsInvalid.selector, 19, 20, 29));
        _refusedShape(1, 30, 16, abi.encodeWithSelector(PackedBeacon.BeaconCellBitsInvalid.selector, 30, 20, 29));
        _refusedShape(1, 20, 15, abi.encodeWithSelector(PackedBeacon.BeaconProvenBitsInvalid.selector, 15, 16, 20));
        _refusedShape(1, 20, 21, abi.encodeWithSelector(PackedBeacon.BeaconProvenBitsInvalid.selector, 21, 16, 20));
        _send(COORDINATOR, beacon, abi.encodeCall(PackedBeacon.createDatasetStorage, (id, 1, 20, 16)));
        vm.assertEq(abi.encode(PackedBeacon(beacon).getTable(id)), abi.encode(1, 20, 16, 20, 0, 0), "the table");
    }

    function test_NoiseWidensTheCountAndAddsAShare() public {
        rules = Rules(65_535, 16, 1, 32, 0);
        _createShell("panel");
        _refusedShape(1, 25, 25, abi.encodeWithSelector(PackedBeacon.BeaconCellBitsInvalid.selector, 25, 26, 29));
        _refusedShape(1, 26, 25, abi.encodeWithSelector(PackedBeacon.BeaconProvenBitsInvalid.selector, 25, 26, 26));
        _send(COORDINATOR, beacon, abi.encodeCall(PackedBeacon.createDatasetStorage, (id, 1, 26, 26)));
        vm.assertEq(abi.encode(PackedBeacon(beacon).getTable(id)), abi.encode(1, 26, 26, 21, 5, 0), "the table");
    }

    function test_ATableNeedsAQuorumOfDistinctCoprocessors() public {
        _create("panel");
        bytes memory tooFew = abi.encodeWithSelector(TableBeacon.BeaconTooFewSigners.selector, 1, 2);
        _refused(NORTH, beacon, _submitCall(NORTH, "table", 1, 1), tooFew);
        bytes memory unknown = abi.encodeWithSelector(TableBeacon.BeaconSignerUnknown.selector, vm.addr(4));
        _refused(NORTH, beacon, _submitCall(NORTH, "table", 1, 4), unknown);
        _send(NORTH, beacon, _submitCall(NORTH, "table", 3, 2));
        (address[] memory contributors, bytes32[] memory digests) = PackedBeacon(beacon).getUploads(id);
        vm.assertEq(abi.encodePacked(contributors, digests), abi.encode(NORTH, bytes32("table")), "the uploads");
    }

    function test_AnAttestationServesOneDatasetOnly() public {
        _create("first");
        (,, bytes[] memory signatures) = this.decodeSubmit(_submitCall(NORTH, "table", 1, 2));
        _create("second");
        (bool ok, bytes memory output) =
            _try(NORTH, beacon, abi.encodeCall(TableBeacon.submitTable, (id, "table", signatures)));
        vm.assertTrue(!ok && bytes4(output) == TableBeacon.BeaconSignerUnknown.selector, "refused for its signer");
    }

    function test_ARequesterCannotPassItsOwnInputAsTheAnswer() public {
        _publish("panel");
        bytes32 index = cleartext.input(0, 32, 0);
        bytes32 own = cleartext.input(999, 32, 1);
        bytes4 wrong = TableBeacon.BeaconAnswerHandleWrong.selector;
        _refusedQuery(index, own, _attest(index, own), abi.encodeWithSelector(wrong, own, _answerHandle(index)));
    }

    function test_AnAnswerCannotServeAsAnIndex() public {
        _publish("panel");
        bytes32 index = _answerHandle(cleartext.input(0, 32, 0));
        bytes memory reason = abi.encodeWithSelector(TableBeacon.BeaconIndexHandleMisplaced.selector, index);
        _refusedQuery(index, _answerHandle(index), _attest(index, _answerHandle(index)), reason);
    }

    function test_AResultIsKeptUnderItsDatasetAndQuery() public {
        rules.floor = 2;
        _publish("panel");
        uint256 first = _start(RESEARCHER, 0);
        bytes32 firstResult = released;
        delete released;
        uint256 second = _start(RESEARCHER, 1);
        vm.assertEq(TableBeacon(beacon).getResult(id, first), firstResult, "the first, after its floor");
        vm.assertEq(TableBeacon(beacon).getResult(id, second), released, "the second");
        vm.assertEq(TableBeacon(beacon).getResult(id, second + 1), bytes32(0), "one that nobody asked");
        vm.assertEq(TableBeacon(beacon).getResult(keccak256("other"), first), bytes32(0), "another dataset's");
    }

    function test_AListAnswersEachQuestionInOrderToItsSenderAlone() public {
        _publish("panel");
        uint256 first = _start(RESEARCHER, 0) + 1;
        TableBeacon.Question[] memory questions = _questions(3);
        vm.prank(RESEARCHER);
        TableBeacon(beacon).queryList(id, questions);
        for (uint256 i = 0; i < questions.length; ++i) {
            bytes32 result = TableBeacon(beacon).getResult(id, first + i);
            vm.assertEq(result, questions[i].answerHandle, "each has a query of its own");
            vm.assertTrue(
                _isAllowed(result, RESEARCHER) && !_isAllowed(result, OUTSIDER), "only the sender may decrypt"
            );
        }
    }

    function test_I4_AListSpendsQuotaForEachQuestionOrForNone() public {
        limits = Limits(2, 10, 0);
        _publish("panel");
        uint256 free = vm.getBlockNumber() + 10;
        bytes memory reason = abi.encodeWithSelector(Policy.BeaconRateLimitReached.selector, id, RESEARCHER, free);
        _refused(RESEARCHER, beacon, abi.encodeCall(TableBeacon.queryList, (id, _questions(3))), reason);
        TableBeacon.Question[] memory questions = _questions(2);
        vm.prank(RESEARCHER);
        TableBeacon(beacon).queryList(id, questions);
        _refused(RESEARCHER, beacon, _queryCall(RESEARCHER, 0), reason);
    }

    function test_I1_EachQuestionOfAListNeedsItsOwnProof() public {
        _publish("panel");
        TableBeacon.Question[] memory questions = _questions(2);
        bytes memory absent = abi.encodePacked(InputVerifier.InvalidInputHandle.selector);
        questions[1].inputProof = questions[0].inputProof;
        _refused(RESEARCHER, beacon, abi.encodeCall(TableBeacon.queryList, (id, questions)), absent);
        questions[1].inputProof = "";
        bytes memory missing = abi.encodePacked(Beacon.BeaconProofMissing.selector);
        _refused(RESEARCHER, beacon, abi.encodeCall(TableBeacon.queryList, (id, questions)), missing);
    }

    function test_I1_BothHandlesMustBeInTheProof() public {
        _publish("panel");
        bytes32 index = cleartext.input(0, 32, 0);
        bytes32 answer = _answerHandle(index);
        bytes memory absent = abi.encodePacked(InputVerifier.InvalidInputHandle.selector);
        _refusedQuery(index, answer, "", abi.encodePacked(Beacon.BeaconProofMissing.selector));
        _refusedQuery(index, answer, _attest(index, cleartext.input(0, 32, 1)), absent);
        _refusedQuery(index, answer, _attest(cleartext.input(0, 32, 0), answer), absent);
    }

    function test_I10_TheWorkOnChainDoesNotGrowWithTheTable() public {
        rules.floor = 2;
        for (uint256 i = 0; i < 2; ++i) {
            cells = i == 0 ? 4 : 2 ** 26;
            uint256 handlesBefore = cleartext.handles().length;
            _publish(i == 0 ? "small" : "large");
            vm.assertEq(_ask(RESEARCHER, 0), 11, "the answer");
            vm.assertLe(cleartext.handles().length - handlesBefore, 5, "index, answer and the floor's three");
        }
    }

    function decodeSubmit(bytes calldata call) external pure returns (bytes32, bytes32, bytes[] memory) {
        return abi.decode(call[4:], (bytes32, bytes32, bytes[]));
    }

    function _refusedShape(uint32 length, uint8 cellBits, uint8 provenBits, bytes memory reason) private {
        _refused(
            COORDINATOR,
            beacon,
            abi.encodeCall(PackedBeacon.createDatasetStorage, (id, length, cellBits, provenBits)),
            reason
        );
    }

    function _questions(uint256 count) private returns (TableBeacon.Question[] memory questions) {
        questions = new TableBeacon.Question[](count);
        for (uint256 i = 0; i < count; ++i) {
            bytes32 index = cleartext.input(i, 32, 0);
            questions[i] = TableBeacon.Question(index, _answerHandle(index), _attest(index, _answerHandle(index)));
        }
    }

    function _refusedQuery(bytes32 index, bytes32 answer, bytes memory proof, bytes memory reason) private {
        _refused(RESEARCHER, beacon, abi.encodeCall(TableBeacon.query, (id, index, answer, proof)), reason);
    }

    function _attest(bytes32 first, bytes32 second) private view returns (bytes memory) {
        bytes32[] memory handles = new bytes32[](2);
        (handles[0], handles[1]) = (first, second);
        return Host.attest(handles, RESEARCHER, beacon);
    }
}
