// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {FheType} from "@fhevm/solidity/lib/FheType.sol";
import {CoprocessorConfig} from "@fhevm/solidity/lib/Impl.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Beacon} from "./Beacon.sol";
import {BeaconRegistry} from "./BeaconRegistry.sol";
import {Rules, Source} from "./Types.sol";

/// @dev The part of the host's InputVerifier that names the coprocessors.
interface ICoprocessorSigners {
    function isSigner(address account) external view returns (bool signer);
    function getThreshold() external view returns (uint256 threshold);
}

/// @title What the tiers with tables off chain share: one transaction an upload, and one a query
/// @notice Public: who uploaded, each table's digest, and who asked when.
/// @dev Coprocessors treat these tiers alike, so all use the packed tier's names for what is signed and emitted.
abstract contract TableBeacon is Beacon, EIP712 {
    /// @param cellBits The width of a cell.
    /// @param provenBits Under row proofs, the low bits of a cell that a contributor may set.
    /// Batch proofs do not bound a cell, and there it equals `cellBits`.
    /// @param countBits The width of the largest honest answer, noise included.
    /// @param shareBits The width of a contributor's share of the noise.
    /// @param commitment The hash of the id, and of the contributors and table digests that the dataset
    /// consists of. 0 until the dataset is finalized.
    struct Table {
        uint32 cells;
        uint8 cellBits;
        uint8 provenBits;
        uint8 countBits;
        uint8 shareBits;
        bytes32 commitment;
    }

    /// @notice The arguments of a `query`.
    struct Question {
        bytes32 indexHandle;
        bytes32 answerHandle;
        bytes inputProof;
    }

    bytes32 private constant ANSWER_DOMAIN = keccak256("bioeth.packed.answer.v1");
    bytes32 private constant ATTESTATION_TYPEHASH =
        keccak256("TableAttestation(bytes32 dataset,address contributor,bytes32 digest)");
    /// @dev The byte of an input handle that gives its position in the proof.
    uint256 private constant POSITION_BYTE = 21;

    uint256 private _lastQueryId;
    mapping(bytes32 id => Table) private _tables;
    mapping(bytes32 id => mapping(address contributor => bytes32)) private _digests;
    mapping(bytes32 id => mapping(address contributor => bool)) private _lacksPeople;
    mapping(bytes32 id => mapping(uint256 queryId => bytes32)) private _results;

    event TableCreated(bytes32 indexed dataset, uint32 cells, uint8 cellBits, uint8 provenBits);
    event TableSubmitted(bytes32 indexed dataset, address indexed contributor, bytes32 digest);
    event TableCommitted(bytes32 indexed dataset, bytes32 commitment);
    event PackedQueryAnswered(
        uint256 indexed queryId,
        bytes32 indexed dataset,
        address indexed requester,
        bytes32 indexHandle,
        bytes32 answerHandle,
        bytes32 resultHandle
    );

    error BeaconSignerUnknown(address signer);
    error BeaconTooFewSigners(uint256 signers, uint256 threshold);
    error BeaconIndexHandleMisplaced(bytes32 indexHandle);
    error BeaconAnswerHandleWrong(bytes32 answerHandle, bytes32 expected);

    constructor(BeaconRegistry registry, CoprocessorConfig memory config)
        Beacon(registry, config)
        EIP712("PackedBeacon", "1")
    {}

    /// @notice Records the caller's table in place of any earlier one. An approved contributor may
    /// call before the lock.
    /// @param signatures Coprocessors' `TableAttestation`s: they verified and hold every row.
    function submitTable(bytes32 id, bytes32 digest, bytes[] calldata signatures) external {
        submitTableAs(id, digest, signatures, false, false);
    }

    /// @notice As `submitTable`, with what else the hospital says of the table.
    /// @param standing It may go into the line's next versions too.
    /// @param lacksPeople It does not hold its number of people, so the sum of those would be too low.
    function submitTableAs(bytes32 id, bytes32 digest, bytes[] calldata signatures, bool standing, bool lacksPeople)
        public
    {
        REGISTRY.recordUploadPart(id, msg.sender, REGISTRY.recordUploadStart(id, msg.sender), true);
        _checkQuorum(_hashTypedDataV4(keccak256(abi.encode(ATTESTATION_TYPEHASH, id, msg.sender, digest))), signatures);
        _digests[id][msg.sender] = digest;
        _lacksPeople[id][msg.sender] = lacksPeople;
        emit TableSubmitted(id, msg.sender, digest);
        if (standing) REGISTRY.recordStanding(id, msg.sender);
    }

    /// @notice Commits to the tables and opens queries. Coordinator only, after the lock.
    function finalizeDataset(bytes32 id) external {
        REGISTRY.recordFinalization(id, msg.sender);
        (address[] memory contributors, bytes32[] memory digests) = getUploads(id);
        bytes32 commitment = keccak256(abi.encode(id, contributors, digests));
        _tables[id].commitment = commitment;
        emit TableCommitted(id, commitment);
    }

    /// @notice Takes one query from the quota, and lets only the caller decrypt the cell that it chose.
    /// @param inputProof Attests `indexHandle` at position 0 and `answerHandle` at position 1.
    function query(bytes32 id, bytes32 indexHandle, bytes32 answerHandle, bytes calldata inputProof)
        public
        returns (uint256 queryId)
    {
        REGISTRY.admitQuery(id, msg.sender);
        // An answer's handle has position 1. Requiring 0 stops a caller from passing an earlier answer,
        // from before its floor, as the index.
        if (indexHandle[POSITION_BYTE] != 0) revert BeaconIndexHandleMisplaced(indexHandle);
        bytes32 expected = getAnswerHandle(id, indexHandle);
        if (answerHandle != expected) revert BeaconAnswerHandleWrong(answerHandle, expected);
        _verify(indexHandle, inputProof, _questionType());
        _verify(answerHandle, inputProof, _answerType());

        bytes32 result = _releaseAnswer(id, answerHandle, REGISTRY.getRules(id));
        queryId = ++_lastQueryId;
        _results[id][queryId] = result;
        emit PackedQueryAnswered(queryId, id, msg.sender, indexHandle, answerHandle, result);
    }

    /// @notice As one `query` for each question, in order. If any is refused, none takes effect.
    function queryList(bytes32 id, Question[] calldata questions) external {
        for (uint256 i = 0; i < questions.length; ++i) {
            query(id, questions[i].indexHandle, questions[i].answerHandle, questions[i].inputProof);
        }
    }

    /// @notice What a query released, or 0 if the dataset has no such query. Nodes drop old events, and
    /// a requester who has paid must still find its answer.
    function getResult(bytes32 id, uint256 queryId) external view returns (bytes32 resultHandle) {
        return _results[id][queryId];
    }

    /// @notice All zero until the storage is created.
    function getTable(bytes32 id) external view returns (Table memory table) {
        return _tables[id];
    }

    /// @notice The uploads that count, in the order of the commitment.
    function getUploads(bytes32 id) public view returns (address[] memory contributors, bytes32[] memory digests) {
        Source[] memory sources = REGISTRY.getSources(id);
        contributors = new address[](sources.length);
        digests = new bytes32[](sources.length);
        for (uint256 i = 0; i < sources.length; ++i) {
            contributors[i] = sources[i].account;
            digests[i] = _digests[sources[i].origin][sources[i].account];
        }
    }

    /// @notice The first hospital whose upload counts and lacks its number of people, or 0.
    function findLackingPeople(bytes32 id) external view returns (address contributor) {
        Source[] memory sources = REGISTRY.getSources(id);
        for (uint256 i = 0; i < sources.length; ++i) {
            if (_lacksPeople[sources[i].origin][sources[i].account]) return sources[i].account;
        }
    }

    /// @notice The handle under which coprocessors compute the cell that `indexHandle` picks.
    function getAnswerHandle(bytes32 id, bytes32 indexHandle) public view returns (bytes32 answerHandle) {
        bytes32 hash =
            keccak256(abi.encode(ANSWER_DOMAIN, block.chainid, address(this), id, _tables[id].commitment, indexHandle));
        return bytes32(abi.encodePacked(bytes21(hash), uint8(1), uint64(block.chainid), _answerType(), uint8(0)));
    }

    function _createTable(bytes32 id, Table memory table) internal {
        _tables[id] = table;
        emit TableCreated(id, table.cells, table.cellBits, table.provenBits);
        bytes32 base = REGISTRY.getDataset(id).supersedes;
        Table storage old = _tables[base];
        if (
            old.commitment != 0 && old.cells == table.cells && old.cellBits == table.cellBits
                && old.provenBits == table.provenBits && !_hasPrivacy(base) && !_hasPrivacy(id)
        ) REGISTRY.recordSameStorage(id);
    }

    /// @dev A carried table would lack its noise, or spend a new budget that its hospital has not seen.
    function _hasPrivacy(bytes32) internal view virtual returns (bool) {
        return false;
    }

    /// @dev Applies the rules that the lookup has not, and lets the caller decrypt the result.
    function _releaseAnswer(bytes32 id, bytes32 answer, Rules memory rules) internal virtual returns (bytes32);

    function _countBits(bytes32 id) internal view returns (uint8) {
        return _tables[id].countBits;
    }

    function _questionType() internal pure virtual returns (FheType) {
        return FheType.Uint32;
    }

    function _answerType() internal pure virtual returns (FheType) {
        return FheType.Uint32;
    }

    /// @dev For cells of batch proofs that hold only a count. The switch to the table key leaves room for no more.
    function _mostCountBits(Rules memory rules) internal pure returns (uint8) {
        return uint8(Math.min(_mostSummedBits(rules), 29));
    }

    /// @dev Beyond this, the worst noise that an upload's proof admits could reach a summed cell.
    function _mostSummedBits(Rules memory rules) internal pure returns (uint256) {
        return 33 - Math.log2(rules.maxContributors, Math.Rounding.Ceil);
    }

    function _largestAnswer(Rules memory rules) internal pure returns (uint256) {
        return uint256(rules.maxPeople) * rules.maxContributors + Math.max(rules.noiseBound, 1) - 1;
    }

    function _bitWidth(uint256 positive) internal pure returns (uint256) {
        return Math.log2(positive) + 1;
    }

    function _checkQuorum(bytes32 hash, bytes[] calldata signatures) private view {
        ICoprocessorSigners verifier = ICoprocessorSigners(EXECUTOR.getInputVerifierAddress());
        address[] memory signers = new address[](signatures.length);
        uint256 distinct = 0;
        for (uint256 i = 0; i < signatures.length; ++i) {
            address signer = ECDSA.recover(hash, signatures[i]);
            if (!verifier.isSigner(signer)) revert BeaconSignerUnknown(signer);
            uint256 seen = 0;
            while (seen < distinct && signers[seen] != signer) ++seen;
            if (seen == distinct) signers[distinct++] = signer;
        }
        uint256 threshold = verifier.getThreshold();
        if (distinct < threshold) revert BeaconTooFewSigners(distinct, threshold);
    }
}
