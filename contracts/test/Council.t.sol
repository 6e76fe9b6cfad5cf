// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {ACL} from "@fhevm/host-contracts/contracts/ACL.sol";
import {KMSVerifier} from "@fhevm/host-contracts/contracts/KMSVerifier.sol";
import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {aclAdd, kmsVerifierAdd} from "../host/FHEVMHostAddresses.sol";
import {Council} from "../src/Council.sol";
import {Committee, Committees, Coprocessor} from "../src/lib/Committees.sol";
import {CouncilFixture} from "./support/CouncilFixture.sol";
import {vm} from "./support/Vm.sol";

contract CouncilTest is CouncilFixture {
    uint256 private constant TWO = 0x3;
    uint256 private constant THREE = 0xD;

    Seats private _four = Seats(200, 4);
    Seats private _seven = Seats(300, 7);
    bytes private _falseSignature = abi.encodeWithSelector(Council.CouncilSignatureInvalid.selector, 0);
    bytes private _noPlan = abi.encodeWithSelector(Council.CouncilNoPendingPlan.selector);

    function setUp() public {
        _deploy();
    }

    function test_KeepsEveryEpochAndSetsTheHostsSignersInTheSameCall() public {
        _handOver();
        Seats memory first = current;
        _assertHostHas(first);
        _propose(_seven);
        _assertHostHas(first);
        vm.roll(77);
        _send(_enactment(current, THREE, ALL));
        _assertHostHas(_seven);
        _assertCouncilHas(0, _seven);
        _assertCouncilHas(1, first);
        vm.assertEq(council.getEpoch(2).enacted, 77, "its block");
        _refused(abi.encodeCall(Council.getEpoch, (3)), abi.encodeWithSelector(Council.CouncilEpochUnknown.selector, 3));
    }

    function test_LeavesTheHostToAnyOtherOwnerAndCatchesUpAtTheHandOver() public {
        address[] memory before = KMSVerifier(kmsVerifierAdd).getKmsSigners();
        _change(_four);
        vm.assertEq(abi.encode(KMSVerifier(kmsVerifierAdd).getKmsSigners()), abi.encode(before), "the signers");
        _refused(
            abi.encodeCall(Council.acceptHost, ()),
            abi.encodeWithSelector(Ownable.OwnableUnauthorizedAccount.selector, council)
        );
        _handOver();
        _assertHostHas(_four);
    }

    function test_EveryActTakesAllButTheToleratedAndAnEpochAllOfItsOwn() public {
        _refused(_proposal(_committee(_seven), _inDays(1), current, TWO), _tooFew(2, 3));
        _propose(_seven);
        _refused(_cancellation(current, TWO), _tooFew(2, 3));
        _refused(_execution(aclAdd, "", current, TWO), _tooFew(2, 3));
        _refused(_enactment(current, TWO, ALL), _tooFew(2, 3));
        _refused(_enactment(current, ALL, 0x3F), _tooFew(6, 7));
        _send(_enactment(current, THREE, ALL));
        _noteEnacted();
        _refused(_proposal(_committee(_four), _inDays(1), current, 0xF), _tooFew(4, 5));
        _send(_proposal(_committee(_four), _inDays(1), current, 0x7C));
    }

    function test_CountsASignatureOnlyOnceAndInItsOwnPlace() public {
        Committee memory next = _committee(_four);
        bytes[] memory signatures = _signed(_planId(next, _inDays(1)), Seats(current.firstKey, 6), 0x33);
        _refused(abi.encodeCall(Council.propose, (next, SEALING_KEYS, _inDays(1), signatures)), _tooFew(2, 3));
        bytes memory third = abi.encodeWithSelector(Council.CouncilSignatureInvalid.selector, 2);
        signatures[2] = signatures[1];
        _refused(abi.encodeCall(Council.propose, (next, SEALING_KEYS, _inDays(1), signatures)), third);
        signatures[2] = new bytes(65);
        _refused(abi.encodeCall(Council.propose, (next, SEALING_KEYS, _inDays(1), signatures)), third);
    }

    function test_TakesNoSignatureOfAnAccountOrOfAFormerKey() public {
        Seats memory former = current;
        _change(_four);
        _refused(_proposal(_committee(_seven), _inDays(1), former, ALL), _falseSignature);
        _refused(_proposal(_committee(_seven), _inDays(1), Seats(current.firstKey + 1e6, 4), ALL), _falseSignature);
        _propose(_seven);
        _refused(_enactment(former, ALL, ALL), _falseSignature);
        _refused(_enactment(_seven, ALL, ALL), _falseSignature);
        _refused(_cancellation(former, ALL), _falseSignature);
        _refused(_execution(aclAdd, "", former, ALL), _falseSignature);
    }

    function test_SeatsNoSigningKeyTwice() public {
        Seats memory former = current;
        _change(_four);
        Committee memory next = _committee(_seven);
        next.parties[6].signingKey = vm.addr(former.firstKey + 3);
        _refused(
            _proposal(next, _inDays(1), current, ALL),
            abi.encodeWithSelector(Council.CouncilSigningKeyUsed.selector, next.parties[6].signingKey)
        );
    }

    function test_AnApprovalIsForOnePlanOfOneCouncilOnOneChain() public {
        Committee memory next = _committee(_four);
        uint64 until = _inDays(7);
        bytes[] memory signatures = _signed(_planId(next, until), current, ALL);
        _refused(
            abi.encodeCall(Council.propose, (_committee(_seven), SEALING_KEYS, until, signatures)), _falseSignature
        );
        _refused(abi.encodeCall(Council.propose, (next, "other keys", until, signatures)), _falseSignature);
        _refused(abi.encodeCall(Council.propose, (next, SEALING_KEYS, until + 1, signatures)), _falseSignature);
        bytes memory proposal = _proposal(next, until, current, ALL);
        council = _newCouncil();
        _refused(proposal, _falseSignature);
        proposal = _proposal(next, until, current, ALL);
        vm.chainId(5);
        _refused(proposal, _falseSignature);
    }

    function test_HoldsOnePlanAtATimeAndNoneAgain() public {
        bytes memory proposal = _proposal(_committee(_four), _inDays(7), current, ALL);
        _propose(_four);
        _refused(
            _proposal(_committee(_seven), _inDays(1), current, ALL),
            abi.encodeWithSelector(Council.CouncilPlanPending.selector, plan)
        );
        bytes memory enactment = _enactment(current, ALL, ALL);
        bytes memory cancellation = _cancellation(current, THREE);
        vm.roll(55);
        _send(cancellation);
        (, uint64 cancelled,,) = council.getPlan(plan);
        vm.assertEq(cancelled, 55, "its block");
        _refused(enactment, _noPlan);
        _refused(proposal, _falseSignature);

        _propose(_four);
        _refused(cancellation, _falseSignature);
        _refused(enactment, _falseSignature);
        enactment = _enactment(current, ALL, ALL);
        _send(enactment);
        _refused(enactment, _noPlan);
    }

    function test_APlanExpires() public {
        vm.warp(1000);
        _refused(_proposal(_committee(_four), 999, current, ALL), _badExpiry(999));
        _refused(_proposal(_committee(_four), _inDays(90) + 1, current, ALL), _badExpiry(_inDays(90) + 1));
        _propose(_four);
        vm.warp(expiry);
        vm.assertEq(council.getPending(), plan, "in its last second");
        vm.warp(expiry + 1);
        _refused(_enactment(current, ALL, ALL), _noPlan);
        _change(_seven);
    }

    function test_AnEpochHasJustTheSharesThatWereSigned() public {
        _propose(_four);
        bytes32 digest = _enactmentDigest(_shares(_four));
        bytes32[] memory others = _shares(_seven);
        _refused(
            abi.encodeCall(Council.enact, (others, _signed(digest, current, ALL), _signed(digest, _four, ALL))),
            _falseSignature
        );
        digest = _enactmentDigest(others);
        _refused(
            abi.encodeCall(Council.enact, (others, _signed(digest, current, ALL), _signed(digest, _four, ALL))),
            abi.encodeWithSelector(Council.CouncilSharesInvalid.selector)
        );
    }

    function test_RefusesACommitteeThatCouldNotWork() public {
        for (uint256 fault = 0; fault < 10; ++fault) {
            Committee memory next = _committee(Seats(200, fault == 0 ? 11 : 6));
            if (fault == 1) next.tolerated = 0;
            if (fault == 2) next.tolerated = 2;
            if (fault == 3) next.quorum = 0;
            if (fault == 4) next.quorum = 4;
            if (fault == 5) next.parties[3].account = next.parties[0].account;
            if (fault == 6) next.parties[3].signingKey = next.parties[0].signingKey;
            if (fault == 7) next.parties[3].signingKey = address(0);
            if (fault == 8) next.coprocessors[2] = next.coprocessors[0];
            if (fault == 9) next.coprocessors = _coprocessors(33);
            _refused(
                _proposal(next, _inDays(1), current, ALL),
                abi.encodeWithSelector(Committees.CouncilCommitteeInvalid.selector)
            );
        }
    }

    function test_MakesAnyCallThatItsPartiesSignOnceAndInTime() public {
        _handOver();
        bytes memory call = abi.encodeCall(KMSVerifier.setThreshold, (4));
        bytes memory execution = _execution(kmsVerifierAdd, call, current, THREE);
        _send(execution);
        ++calls;
        vm.assertEq(KMSVerifier(kmsVerifierAdd).getThreshold(), 4, "the call was made");
        _refused(execution, _falseSignature);
        execution = _execution(kmsVerifierAdd, call, current, THREE);
        uint64 until = _inDays(1);
        vm.warp(until + 1);
        _refused(execution, _badExpiry(until));
        vm.assertTrue(ACL(aclAdd).owner() == address(council), "the owner");
    }

    function test_AnOperatorMovesItsOwnServiceAlone() public {
        address operator = _committee(current).coprocessors[1].account;
        bytes memory move = abi.encodeCall(Council.move, (5, "https://new.example.org"));
        _refused(move, abi.encodeWithSelector(Council.CouncilNotTheOperator.selector, ANYONE));
        (bool ok,) = _try(operator, abi.encodeCall(Council.move, (4, "https://new.example.org")));
        vm.assertTrue(!ok, "another's seat");
        (ok,) = _try(operator, abi.encodeCall(Council.move, (5, string(new bytes(2001)))));
        vm.assertTrue(!ok, "too long");
        _try(operator, move);
        vm.assertEq(bytes(council.getEpoch(0).moves[5]), "https://new.example.org", "the URL");
        _change(_four);
        vm.assertEq(bytes(council.getEpoch(0).moves[5]), "", "the next epoch has its own");
        (ok,) = _try(operator, move);
        vm.assertTrue(!ok, "a former operator");
    }

    function _coprocessors(uint256 count) private pure returns (Coprocessor[] memory seats) {
        seats = new Coprocessor[](count);
        for (uint256 i = 0; i < count; ++i) {
            seats[i] = Coprocessor(vm.addr(i + 1), "https://c.example.org");
        }
    }

    function _tooFew(uint256 count, uint256 needed) private pure returns (bytes memory) {
        return abi.encodeWithSelector(Council.CouncilTooFewSignatures.selector, count, needed);
    }

    function _badExpiry(uint256 until) private pure returns (bytes memory) {
        return abi.encodeWithSelector(Council.CouncilExpiryInvalid.selector, until);
    }
}
