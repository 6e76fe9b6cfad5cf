// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {SSTORE2} from "solady/src/utils/SSTORE2.sol";
import {Committee, Committees} from "./lib/Committees.sol";

/// @dev The part of the host's InputVerifier and KMSVerifier that sets their signers.
interface IVerifier {
    function defineNewContext(address[] memory signers, uint256 threshold) external;
}

/// @title Who holds a network's key, and who computes for it, in every epoch
/// @notice It owns the host contracts, and acts only on the signatures of n - t current key parties. They can
/// already decrypt everything, so nobody new is trusted. Anyone may send the transactions.
/// @dev Signatures come in the order of the key parties, with an empty one for a party that has not signed.
contract Council is EIP712 {
    struct Host {
        Ownable2Step acl;
        IVerifier inputVerifier;
        IVerifier kmsVerifier;
    }

    /// @param committee Where its encoding is stored.
    /// @param cancelled The block that cancelled it, or 0.
    /// @param enacted The block that made it an epoch, or 0. The first epoch has held from the start, and has 0 too.
    /// @param shares The SHA-256 of each key party's share, once it is enacted.
    struct Plan {
        address committee;
        uint64 expiry;
        uint64 cancelled;
        uint64 enacted;
        bytes32[] shares;
    }

    /// @param moves For each key party and then each coprocessor, its URLs if it has moved during the epoch.
    struct Epoch {
        uint256 number;
        bytes32 plan;
        uint64 enacted;
        Committee committee;
        bytes32[] shares;
        string[] moves;
    }

    /// @dev A pending plan keeps all others waiting.
    uint256 private constant LONGEST_WAIT = 90 days;
    bytes32 private constant PLAN_TYPEHASH = keccak256(
        "Plan(bytes32 keySet,uint256 epoch,bytes32 previous,uint256 nonce,uint256 expiry,bytes32 committee,"
        "bytes32 sealingKeys)"
    );
    bytes32 private constant ENACTMENT_TYPEHASH = keccak256("Enactment(bytes32 plan,bytes32[] shares)");
    bytes32 private constant CANCELLATION_TYPEHASH = keccak256("Cancellation(bytes32 plan)");
    bytes32 private constant CALL_TYPEHASH =
        keccak256("Call(uint256 epoch,bytes32 plan,uint256 nonce,uint256 expiry,address target,bytes data)");

    Ownable2Step private immutable ACL;
    IVerifier private immutable INPUT_VERIFIER;
    IVerifier private immutable KMS_VERIFIER;
    bytes32 private immutable KEY_SET;

    /// @dev The plan of each epoch. Epochs are numbered from 1.
    bytes32[] private _epochs;
    bytes32 private _proposed;
    uint256 private _proposals;
    uint256 private _calls;
    mapping(bytes32 id => Plan) private _plans;
    mapping(address signingKey => bool) private _hasServed;
    mapping(bytes32 id => mapping(uint256 seat => string)) private _moves;

    event PlanProposed(bytes32 indexed plan, uint64 expiry);
    event PlanCancelled(bytes32 indexed plan);
    event EpochBegun(uint256 indexed epoch, bytes32 indexed plan);
    event OperatorMoved(address indexed account, string urls);
    event CallMade(address indexed target, bytes data);

    error CouncilEpochUnknown(uint256 epoch);
    error CouncilExpiryInvalid(uint256 expiry);
    error CouncilNoPendingPlan();
    error CouncilNotTheOperator(address sender);
    error CouncilPlanPending(bytes32 plan);
    error CouncilSharesInvalid();
    error CouncilSignatureInvalid(uint256 party);
    error CouncilSigningKeyUsed(address signingKey);
    error CouncilTooFewSignatures(uint256 signatures, uint256 needed);

    constructor(Host memory host, bytes32 keySet, Committee memory committee, bytes32[] memory shares)
        EIP712("bioETH-Beacon council", "1")
    {
        ACL = host.acl;
        INPUT_VERIFIER = host.inputVerifier;
        KMS_VERIFIER = host.kmsVerifier;
        KEY_SET = keySet;
        bytes32 id = keccak256(abi.encode(keySet, committee, shares));
        _store(id, committee);
        _begin(id, committee, shares);
    }

    /// @notice Holds a plan for the next epoch, after which the key parties reshare.
    /// @param sealingKeys The hash of the keys that the new parties' parts are to be sealed to.
    function propose(Committee memory next, bytes32 sealingKeys, uint64 expiry, bytes[] calldata signatures)
        external
        returns (bytes32 id)
    {
        if (getPending() != 0) revert CouncilPlanPending(_proposed);
        _checkExpiry(expiry);
        id = _idOf(keccak256(abi.encode(next)), sealingKeys, expiry);
        _requireConsent(id, signatures);
        _store(id, next);
        _plans[id].expiry = expiry;
        _proposed = id;
        ++_proposals;
        emit PlanProposed(id, expiry);
    }

    /// @notice Begins the pending plan's epoch. Signers have seen the new shares open what the old ones sealed.
    /// @param incoming Of every party of the plan.
    function enact(bytes32[] calldata shares, bytes[] calldata signatures, bytes[] calldata incoming) external {
        bytes32 id = _requirePending();
        bytes32 digest =
            _hashTypedDataV4(keccak256(abi.encode(ENACTMENT_TYPEHASH, id, keccak256(abi.encodePacked(shares)))));
        _requireConsent(digest, signatures);
        Committee memory next = _committeeOf(id);
        _requireSignatures(next, digest, incoming, next.parties.length);
        delete _proposed;
        _plans[id].enacted = uint64(block.number);
        _begin(id, next, shares);
        // Any other owner, such as a timelock, makes these calls itself.
        if (ACL.owner() == address(this)) _setSigners(next);
    }

    function cancel(bytes[] calldata signatures) external {
        bytes32 id = _requirePending();
        _requireConsent(_hashTypedDataV4(keccak256(abi.encode(CANCELLATION_TYPEHASH, id))), signatures);
        delete _proposed;
        _plans[id].cancelled = uint64(block.number);
        emit PlanCancelled(id);
    }

    /// @notice Makes any call as the host contracts' owner. Without it they could never be upgraded or unpaused.
    function execute(address target, bytes calldata data, uint64 expiry, bytes[] calldata signatures) external {
        _checkExpiry(expiry);
        bytes32 call =
            keccak256(abi.encode(CALL_TYPEHASH, _epochs.length, _current(), _calls, expiry, target, keccak256(data)));
        _requireConsent(_hashTypedDataV4(call), signatures);
        ++_calls;
        emit CallMade(target, data);
        Address.functionCall(target, data);
    }

    /// @notice Takes the host contracts, once their owner has offered them.
    function acceptHost() external {
        ACL.acceptOwnership();
        _setSigners(_committeeOf(_current()));
    }

    /// @notice Gives the sender's own service new URLs. That needs no consent, since every reply is signed.
    /// @param seat Its place among the key parties and then the coprocessors.
    function move(uint256 seat, string calldata urls) external {
        if (msg.sender != Committees.accountAt(_committeeOf(_current()), seat)) {
            revert CouncilNotTheOperator(msg.sender);
        }
        Committees.checkUrls(urls);
        _moves[_current()][seat] = urls;
        emit OperatorMoved(msg.sender, urls);
    }

    /// @param number 0 for the current one.
    function getEpoch(uint256 number) external view returns (Epoch memory epoch) {
        if (number > _epochs.length) revert CouncilEpochUnknown(number);
        epoch.number = number == 0 ? _epochs.length : number;
        epoch.plan = _epochs[epoch.number - 1];
        epoch.enacted = _plans[epoch.plan].enacted;
        epoch.committee = _committeeOf(epoch.plan);
        epoch.shares = _plans[epoch.plan].shares;
        epoch.moves = new string[](epoch.committee.parties.length + epoch.committee.coprocessors.length);
        for (uint256 seat = 0; seat < epoch.moves.length; ++seat) {
            epoch.moves[seat] = _moves[epoch.plan][seat];
        }
    }

    /// @notice All is empty for a plan that was never proposed.
    function getPlan(bytes32 id)
        external
        view
        returns (uint64 expiry, uint64 cancelled, uint64 enacted, Committee memory committee)
    {
        Plan storage plan = _plans[id];
        if (plan.committee != address(0)) committee = _committeeOf(id);
        return (plan.expiry, plan.cancelled, plan.enacted, committee);
    }

    /// @notice The nonces that the next plan and the next call must have.
    function getNonces() external view returns (uint256 plan, uint256 call) {
        return (_proposals, _calls);
    }

    function getKeySet() external view returns (bytes32 keySet) {
        return KEY_SET;
    }

    /// @notice The plan that is held and has not expired, or 0.
    function getPending() public view returns (bytes32 plan) {
        // solhint-disable-next-line not-rely-on-time
        return block.timestamp <= _plans[_proposed].expiry ? _proposed : bytes32(0);
    }

    function _store(bytes32 id, Committee memory committee) private {
        Committees.check(committee);
        // Were a key to serve twice, keys that were stolen years apart could make a quorum.
        for (uint256 i = 0; i < committee.parties.length; ++i) {
            address key = committee.parties[i].signingKey;
            if (_hasServed[key]) revert CouncilSigningKeyUsed(key);
        }
        _plans[id].committee = SSTORE2.write(abi.encode(committee));
    }

    function _begin(bytes32 id, Committee memory committee, bytes32[] memory shares) private {
        if (shares.length != committee.parties.length) revert CouncilSharesInvalid();
        for (uint256 i = 0; i < shares.length; ++i) {
            _hasServed[committee.parties[i].signingKey] = true;
        }
        _plans[id].shares = shares;
        _epochs.push(id);
        emit EpochBegun(_epochs.length, id);
    }

    function _setSigners(Committee memory committee) private {
        KMS_VERIFIER.defineNewContext(Committees.partyAccounts(committee), 2 * uint256(committee.tolerated) + 1);
        INPUT_VERIFIER.defineNewContext(Committees.coprocessorAccounts(committee), committee.quorum);
    }

    function _current() private view returns (bytes32 id) {
        return _epochs[_epochs.length - 1];
    }

    function _committeeOf(bytes32 id) private view returns (Committee memory committee) {
        return abi.decode(SSTORE2.read(_plans[id].committee), (Committee));
    }

    /// @dev What the key parties sign to approve a plan. All that they sign for it later names this.
    function _idOf(bytes32 committee, bytes32 sealingKeys, uint64 expiry) private view returns (bytes32 id) {
        return _hashTypedDataV4(
            keccak256(
                abi.encode(
                    PLAN_TYPEHASH, KEY_SET, _epochs.length, _current(), _proposals, expiry, committee, sealingKeys
                )
            )
        );
    }

    function _requirePending() private view returns (bytes32 id) {
        id = getPending();
        if (id == 0) revert CouncilNoPendingPlan();
    }

    function _checkExpiry(uint256 expiry) private view {
        // solhint-disable-next-line not-rely-on-time
        if (expiry < block.timestamp || expiry > block.timestamp + LONGEST_WAIT) revert CouncilExpiryInvalid(expiry);
    }

    function _requireConsent(bytes32 digest, bytes[] calldata signatures) private view {
        Committee memory committee = _committeeOf(_current());
        _requireSignatures(committee, digest, signatures, committee.parties.length - committee.tolerated);
    }

    function _requireSignatures(Committee memory committee, bytes32 digest, bytes[] calldata signatures, uint256 needed)
        private
        pure
    {
        uint256 count = 0;
        for (uint256 i = 0; i < signatures.length && i < committee.parties.length; ++i) {
            if (signatures[i].length == 0) continue;
            (address signer,,) = ECDSA.tryRecover(digest, signatures[i]);
            if (signer != committee.parties[i].signingKey) revert CouncilSignatureInvalid(i);
            ++count;
        }
        if (count < needed) revert CouncilTooFewSignatures(count, needed);
    }
}
