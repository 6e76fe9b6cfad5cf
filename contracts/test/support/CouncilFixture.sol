// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {ACL} from "@fhevm/host-contracts/contracts/ACL.sol";
import {InputVerifier} from "@fhevm/host-contracts/contracts/InputVerifier.sol";
import {KMSVerifier} from "@fhevm/host-contracts/contracts/KMSVerifier.sol";
import {Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {aclAdd, inputVerifierAdd, kmsVerifierAdd} from "../../host/FHEVMHostAddresses.sol";
import {Council, IVerifier} from "../../src/Council.sol";
import {Committee, Committees, Coprocessor, KeyParty} from "../../src/lib/Committees.sol";
import {Host} from "./Host.sol";
import {vm} from "./Vm.sol";

/// @dev A council beside the real host contracts, and the test's own record of what it should hold.
abstract contract CouncilFixture {
    /// @dev Stands for a committee. Its parties' signing keys are `firstKey` and the numbers after it.
    struct Seats {
        uint256 firstKey;
        uint256 parties;
    }

    bytes32 internal constant KEY_SET = "key set";
    bytes32 internal constant SEALING_KEYS = "sealing keys";
    address internal constant ANYONE = address(0xA11);
    /// @dev Sets of signers have a bit for each party.
    uint256 internal constant ALL = type(uint256).max;

    Council internal council;
    Seats internal current = Seats(100, 4);
    uint256 internal epoch = 1;
    bytes32 internal epochPlan;
    uint256 internal proposals;
    uint256 internal calls;

    Seats internal planned;
    bytes32 internal plan;
    uint64 internal expiry;

    function _deploy() internal {
        Host.deploy();
        Host.deployKmsVerifier(Committees.partyAccounts(_committee(Seats(50, 4))), 3);
        council = _newCouncil();
        epochPlan = keccak256(abi.encode(KEY_SET, _committee(current), _shares(current)));
    }

    function _newCouncil() internal returns (Council) {
        Council.Host memory host =
            Council.Host(Ownable2Step(aclAdd), IVerifier(inputVerifierAdd), IVerifier(kmsVerifierAdd));
        return new Council(host, KEY_SET, _committee(current), _shares(current));
    }

    function _handOver() internal {
        ACL(aclAdd).transferOwnership(address(council));
        _send(abi.encodeCall(Council.acceptHost, ()));
    }

    function _propose(Seats memory next) internal {
        uint64 until = _inDays(7);
        _send(_proposal(_committee(next), until, current, ALL));
        _noteProposed(next, until);
    }

    function _noteProposed(Seats memory next, uint64 until) internal {
        (plan, planned, expiry) = (_planId(_committee(next), until), next, until);
        ++proposals;
    }

    function _change(Seats memory next) internal {
        _propose(next);
        _send(_enactment(current, ALL, ALL));
        _noteEnacted();
    }

    function _noteEnacted() internal {
        (current, epochPlan, expiry) = (planned, plan, 0);
        ++epoch;
    }

    function _try(address from, bytes memory data) internal returns (bool ok, bytes memory output) {
        vm.prank(from);
        return address(council).call(data);
    }

    function _send(bytes memory data) internal {
        (bool ok, bytes memory output) = _try(ANYONE, data);
        if (!ok) vm.assertEq(output, "no revert", "the call succeeds");
    }

    function _refused(bytes memory data, bytes memory reason) internal {
        (bool ok, bytes memory output) = _try(ANYONE, data);
        vm.assertTrue(!ok, "the call is refused");
        vm.assertEq(output, reason, "the reason");
    }

    function _proposal(Committee memory next, uint64 until, Seats memory by, uint256 set)
        internal
        view
        returns (bytes memory)
    {
        return abi.encodeCall(Council.propose, (next, SEALING_KEYS, until, _signed(_planId(next, until), by, set)));
    }

    function _enactment(Seats memory by, uint256 set, uint256 incoming) internal view returns (bytes memory) {
        bytes32[] memory shares = _shares(planned);
        bytes32 digest = _enactmentDigest(shares);
        return abi.encodeCall(Council.enact, (shares, _signed(digest, by, set), _signed(digest, planned, incoming)));
    }

    function _cancellation(Seats memory by, uint256 set) internal view returns (bytes memory) {
        bytes32 digest = _digest(abi.encode(keccak256("Cancellation(bytes32 plan)"), plan));
        return abi.encodeCall(Council.cancel, (_signed(digest, by, set)));
    }

    function _execution(address target, bytes memory data, Seats memory by, uint256 set)
        internal
        view
        returns (bytes memory)
    {
        bytes32 typeHash =
            keccak256("Call(uint256 epoch,bytes32 plan,uint256 nonce,uint256 expiry,address target,bytes data)");
        bytes32 digest = _digest(abi.encode(typeHash, epoch, epochPlan, calls, _inDays(1), target, keccak256(data)));
        return abi.encodeCall(Council.execute, (target, data, _inDays(1), _signed(digest, by, set)));
    }

    function _planId(Committee memory next, uint64 until) internal view returns (bytes32) {
        bytes32 typeHash = keccak256(
            "Plan(bytes32 keySet,uint256 epoch,bytes32 previous,uint256 nonce,uint256 expiry,bytes32 committee,"
            "bytes32 sealingKeys)"
        );
        bytes32 committee = keccak256(abi.encode(next));
        return _digest(abi.encode(typeHash, KEY_SET, epoch, epochPlan, proposals, until, committee, SEALING_KEYS));
    }

    function _enactmentDigest(bytes32[] memory shares) internal view returns (bytes32) {
        bytes32 typeHash = keccak256("Enactment(bytes32 plan,bytes32[] shares)");
        return _digest(abi.encode(typeHash, plan, keccak256(abi.encodePacked(shares))));
    }

    function _digest(bytes memory message) internal view returns (bytes32) {
        return Host.typedDigest("bioETH-Beacon council", address(council), keccak256(message));
    }

    function _inDays(uint256 count) internal view returns (uint64) {
        return uint64(vm.getBlockTimestamp() + count * 1 days);
    }

    function _assertCouncilHas(uint256 number, Seats memory seats) internal view {
        Council.Epoch memory found = council.getEpoch(number);
        vm.assertEq(
            abi.encode(found.committee, found.shares), abi.encode(_committee(seats), _shares(seats)), "the epoch"
        );
    }

    function _assertHostHas(Seats memory seats) internal view {
        Committee memory committee = _committee(seats);
        KMSVerifier kms = KMSVerifier(kmsVerifierAdd);
        InputVerifier inputs = InputVerifier(inputVerifierAdd);
        vm.assertEq(abi.encode(kms.getKmsSigners()), abi.encode(Committees.partyAccounts(committee)), "key parties");
        vm.assertEq(kms.getThreshold(), 2 * committee.tolerated + 1, "replies that an answer takes");
        vm.assertEq(
            abi.encode(inputs.getCoprocessorSigners(), inputs.getThreshold()),
            abi.encode(Committees.coprocessorAccounts(committee), committee.quorum),
            "coprocessors"
        );
    }

    function _signed(bytes32 digest, Seats memory by, uint256 set) internal pure returns (bytes[] memory signatures) {
        signatures = new bytes[](by.parties);
        for (uint256 i = 0; i < by.parties; ++i) {
            if ((set >> i) % 2 == 1) signatures[i] = Host.sign(by.firstKey + i, digest);
        }
    }

    /// @dev A party's account has the private key of its signing key plus a million.
    function _committee(Seats memory seats) internal pure returns (Committee memory committee) {
        committee = Committee(uint8((seats.parties - 1) / 3), new KeyParty[](seats.parties), 2, new Coprocessor[](3));
        for (uint256 i = 0; i < seats.parties; ++i) {
            uint256 key = seats.firstKey + i;
            committee.parties[i] = KeyParty(vm.addr(key + 1e6), vm.addr(key), "https://k.example.org");
        }
        for (uint256 i = 0; i < 3; ++i) {
            committee.coprocessors[i] = Coprocessor(vm.addr(seats.firstKey + i + 2e6), "https://c.example.org");
        }
    }

    function _shares(Seats memory seats) internal pure returns (bytes32[] memory shares) {
        shares = new bytes32[](seats.parties);
        for (uint256 i = 0; i < shares.length; ++i) {
            shares[i] = bytes32(seats.firstKey + i);
        }
    }
}
