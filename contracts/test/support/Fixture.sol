// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {ACL} from "@fhevm/host-contracts/contracts/ACL.sol";
import {aclAdd, fhevmExecutorAdd, kmsVerifierAdd} from "../../host/FHEVMHostAddresses.sol";
import {BeaconRegistry} from "../../src/BeaconRegistry.sol";
import {EntryBeacon} from "../../src/EntryBeacon.sol";
import {GenotypeBeacon} from "../../src/GenotypeBeacon.sol";
import {IBeaconRegistry as Policy} from "../../src/IBeaconRegistry.sol";
import {KeyedBeacon} from "../../src/KeyedBeacon.sol";
import {PackedBeacon} from "../../src/PackedBeacon.sol";
import {PrivacyBudgets} from "../../src/PrivacyBudgets.sol";
import {ScanBeacon} from "../../src/ScanBeacon.sol";
import {ScanUploads} from "../../src/ScanUploads.sol";
import {SlotBeacon} from "../../src/SlotBeacon.sol";
import {TableBeacon} from "../../src/TableBeacon.sol";
import {Limits, Manifest, Rules, Stage} from "../../src/Types.sol";
import {Cleartext} from "./Cleartext.sol";
import {Host} from "./Host.sol";
import {Vm, vm} from "./Vm.sol";

enum Tier {
    T3,
    T4,
    T5,
    Packed,
    Keyed,
    Genotypes,
    KeyedGenotypes
}

/// @dev Drives one dataset on any tier. Cell `c` has the key `c + 1`, and an upload gives the counts
/// of the first cells. Each call is a transaction of its own, and each is audited by `_try`.
abstract contract Fixture {
    address internal constant COORDINATOR = address(0xC0);
    address internal constant NORTH = address(0xA1);
    address internal constant EAST = address(0xA2);
    address internal constant RIVER = address(0xA3);
    address internal constant RESEARCHER = address(0xB1);
    address internal constant OUTSIDER = address(0xB2);

    BeaconRegistry internal registry;
    Cleartext internal cleartext;
    address internal beacon;
    Tier internal tier;
    bytes32 internal id;

    // What the next dataset is created with.
    Rules internal rules = Rules(1000, 4, 2, 0, 0);
    Limits internal limits;
    bytes32 internal sharesBudgetWith;
    bytes32 internal supersedes;
    uint16 internal keyBits = 32;
    uint8 internal chunkSize = 2;
    uint32 internal cells = 4;
    bytes32 internal dictionary = "dictionary";
    /// @dev Of the next uploads.
    bool internal standing;
    bool internal lacksPeople;
    PrivacyBudgets.PrivacyTerms internal privacy;

    bytes32 internal released;
    uint256 internal lastGas;
    bytes32[] internal lastPolicyEvent;
    mapping(bytes32 digest => uint256[]) private _tables;
    uint256 private _uploadsMade;

    function _deploy(Tier chosen) internal {
        tier = chosen;
        if (_isKeyed()) keyBits = 128;
        Host.deploy();
        cleartext = Cleartext(vm.deployCode("Cleartext", ""));
        registry = BeaconRegistry(vm.deployCode("BeaconRegistry", abi.encode(0)));
        beacon = _deployBeacon();
    }

    function _deployBeacon() internal returns (address) {
        string memory name = [
            "EntryBeacon",
            "EntryBeacon",
            "SlotBeacon",
            "PackedBeacon",
            "KeyedBeacon",
            "GenotypeBeacon",
            "KeyedGenotypeBeacon"
        ][uint256(tier)];
        return vm.deployCode(name, abi.encode(registry, aclAdd, fhevmExecutorAdd, kmsVerifierAdd));
    }

    /// @dev Sends a transaction, and checks what must hold after every one: only a result is allowed
    /// to an account, that account is its requester, and the beacon keeps each handle it stores.
    function _try(address from, address to, bytes memory data) internal returns (bool ok, bytes memory output) {
        vm.recordLogs();
        vm.record();
        vm.prank(from);
        (ok, output) = to.call(data);
        lastGas = vm.lastCallGas().gasTotalUsed;
        (, bytes32[] memory writes) = vm.accesses(beacon);
        Vm.Log[] memory logs = vm.getRecordedLogs();
        if (!ok) return (ok, output);

        _auditRelease(logs);
        for (uint256 i = 0; i < writes.length; ++i) {
            bytes32 stored = vm.load(beacon, writes[i]);
            bool isHandle = uint64(uint256(stored) >> 16) == block.chainid && cleartext.known(stored);
            if (isHandle) vm.assertTrue(_isAllowed(stored, beacon), "the beacon keeps what it stores");
        }
    }

    function _send(address from, address to, bytes memory data) internal returns (bytes memory output) {
        bool ok;
        (ok, output) = _try(from, to, data);
        if (!ok) vm.assertEq(output, "no revert", "the call succeeds");
    }

    function _refused(address from, address to, bytes memory data, bytes memory reason) internal {
        (bool ok, bytes memory output) = _try(from, to, data);
        vm.assertTrue(!ok, "the call is refused");
        vm.assertEq(output, reason, "the reason");
    }

    function _govern(bytes memory data) internal {
        _send(COORDINATOR, address(registry), data);
    }

    function _shellCall(string memory name) internal view returns (bytes memory) {
        return abi.encodeCall(
            registry.createDatasetShell, (name, beacon, _manifest(), rules, limits, sharesBudgetWith, supersedes)
        );
    }

    function _manifest() internal view returns (Manifest memory) {
        return Manifest(dictionary, "https://example.org/panel.dict", "layout");
    }

    function _reviseCall(bytes32 base) internal view returns (bytes memory) {
        return abi.encodeCall(registry.reviseDataset, (base, beacon, _manifest(), rules, limits));
    }

    /// @dev Opens the version after `base` for uploads, and goes on with that one.
    function _revise(bytes32 base) internal {
        id = abi.decode(_send(COORDINATOR, address(registry), _reviseCall(base)), (bytes32));
        _createStorage();
    }

    function _createStorage() internal {
        _send(COORDINATOR, beacon, _storageCall());
        if (tier == Tier.T5) {
            _send(COORDINATOR, beacon, abi.encodeCall(SlotBeacon.declareSlots, (id, _ramp(cells, 1))));
        }
    }

    function _createShell(string memory name) internal {
        _govern(_shellCall(name));
        id = keccak256(bytes(name));
    }

    function _storageCall() internal view returns (bytes memory) {
        // Both dense beacons have this function.
        if (privacy.deviation != 0) return abi.encodeCall(PackedBeacon.createPrivateStorage, (id, cells, privacy));
        if (tier == Tier.Genotypes) return abi.encodeCall(GenotypeBeacon.createDatasetStorage, (id, cells));
        if (_isKeyed()) return abi.encodeCall(KeyedBeacon.createDatasetStorage, (id, cells));
        if (tier == Tier.Packed) return abi.encodeCall(PackedBeacon.createDatasetStorage, (id, cells, 24, 24));
        if (tier == Tier.T5) return abi.encodeCall(SlotBeacon.createDatasetStorage, (id, keyBits, cells, chunkSize));
        return abi.encodeCall(EntryBeacon.createDatasetStorage, (id, keyBits, _countBits(), chunkSize));
    }

    /// @dev A dataset ready for uploads from three hospitals, with a grant for the researcher.
    function _create(string memory name) internal {
        _createShell(name);
        _createStorage();
        for (uint160 i = 0; i < 3; ++i) {
            _approve(_account(i));
        }
        _govern(abi.encodeCall(registry.grantQueryAccess, (id, RESEARCHER)));
    }

    /// @dev A published dataset whose cells sum to 11, 22, 3 and 0.
    function _publish(string memory name) internal {
        _create(name);
        _upload(NORTH, _ramp(3, 1));
        _upload(EAST, _ramp(2, 10));
        _lockAndFinalize();
    }

    function _approve(address contributor) internal {
        _govern(abi.encodeCall(registry.approveContributor, (id, contributor)));
    }

    /// @dev The transactions of one upload. On the scan tiers the first only begins it.
    function _uploadCalls(address from, uint256[] memory counts) internal returns (bytes[] memory calls) {
        bytes32 tag = bytes32(++_uploadsMade);
        if (_hasTables()) {
            _tables[tag] = counts;
            calls = new bytes[](1);
            calls[0] = _submitCall(from, tag, 1, 2);
            return calls;
        }
        calls = new bytes[](1 + (counts.length + chunkSize - 1) / chunkSize);
        calls[0] = abi.encodeCall(ScanUploads.beginUpload, (id, tag, uint32(counts.length)));
        for (uint256 i = 1; i < calls.length; ++i) {
            uint256 first = (i - 1) * chunkSize;
            calls[i] = _chunkCall(from, tag, counts, first, i + 1 < calls.length ? chunkSize : counts.length - first);
        }
    }

    function _submitCall(address from, bytes32 digest, uint256 key1, uint256 key2)
        internal
        view
        returns (bytes memory)
    {
        bytes32 typeHash = keccak256("TableAttestation(bytes32 dataset,address contributor,bytes32 digest)");
        bytes32 hash = Host.typedDigest("PackedBeacon", beacon, keccak256(abi.encode(typeHash, id, from, digest)));
        bytes[] memory signatures = new bytes[](2);
        (signatures[0], signatures[1]) = (Host.sign(key1, hash), Host.sign(key2, hash));
        if (!standing && !lacksPeople) return abi.encodeCall(TableBeacon.submitTable, (id, digest, signatures));
        return abi.encodeCall(TableBeacon.submitTableAs, (id, digest, signatures, standing, lacksPeople));
    }

    function _chunkCall(address from, bytes32 tag, uint256[] memory counts, uint256 first, uint256 length)
        internal
        returns (bytes memory)
    {
        bytes32[] memory places = new bytes32[](length);
        bytes32[] memory values = new bytes32[](length);
        bytes32[] memory proven = new bytes32[](tier == Tier.T5 ? length : 2 * length);
        for (uint256 i = 0; i < length; ++i) {
            values[i] = proven[i] = cleartext.input(counts[first + i], _countBits(), i);
            if (tier == Tier.T5) places[i] = bytes32(first + i);
            else places[i] = proven[length + i] = cleartext.input(first + i + 1, keyBits, length + i);
        }
        return _appendCall(tag, first, places, values, Host.attest(proven, from, beacon));
    }

    /// @param places Key handles, or slots on T5. The two encode alike.
    function _appendCall(
        bytes32 tag,
        uint256 first,
        bytes32[] memory places,
        bytes32[] memory counts,
        bytes memory proof
    ) internal view returns (bytes memory) {
        bytes4 selector = tier == Tier.T5
            ? SlotBeacon.appendContributorChunk.selector
            : EntryBeacon.appendContributorChunk.selector;
        return abi.encodeWithSelector(selector, id, tag, first, places, counts, proof);
    }

    function _upload(address from, uint256[] memory counts) internal returns (uint256 gas) {
        bytes[] memory calls = _uploadCalls(from, counts);
        for (uint256 i = 0; i < calls.length; ++i) {
            _send(from, beacon, calls[i]);
            gas += lastGas;
        }
    }

    function _lock() internal returns (uint256 aggregationGas) {
        _govern(abi.encodeCall(registry.lockContributors, (id)));
        while (tier == Tier.T5 && !SlotBeacon(beacon).getSlots(id).summed) {
            _send(OUTSIDER, beacon, abi.encodeCall(SlotBeacon.aggregateUploads, (id, type(uint256).max)));
            aggregationGas += lastGas;
        }
    }

    function _finalizeCall() internal view returns (bytes memory) {
        return abi.encodeCall(TableBeacon.finalizeDataset, (id));
    }

    function _lockAndFinalize() internal {
        _lock();
        _send(COORDINATOR, beacon, _finalizeCall());
    }

    /// @dev The transaction that spends a query.
    function _queryCall(address from, uint256 cell) internal returns (bytes memory) {
        bytes32[] memory handles = new bytes32[](_hasTables() ? 2 : 1);
        handles[0] = cleartext.input(cell + 1, keyBits, 0);
        if (!_hasTables()) {
            return abi.encodeCall(ScanBeacon.createQuery, (id, handles[0], Host.attest(handles, from, beacon)));
        }
        handles[1] = _answerHandle(handles[0]);
        (, bytes32[] memory digests) = TableBeacon(beacon).getUploads(id);
        uint256 sum = privacy.deviation == 0 ? 0 : PrivacyBudgets(beacon).getPrivacy(id).offset;
        for (uint256 i = 0; i < digests.length; ++i) {
            if (cell < _tables[digests[i]].length) sum += _tables[digests[i]][cell];
        }
        cleartext.set(handles[1], sum % 2 ** TableBeacon(beacon).getTable(id).countBits);
        return abi.encodeCall(TableBeacon.query, (id, handles[0], handles[1], Host.attest(handles, from, beacon)));
    }

    /// @dev Worked out from the protocol's definition, not asked of the contract.
    function _answerHandle(bytes32 index) internal view returns (bytes32) {
        (address[] memory contributors, bytes32[] memory digests) = TableBeacon(beacon).getUploads(id);
        bytes32 commitment = keccak256(abi.encode(id, contributors, digests));
        bytes32 hash =
            keccak256(abi.encode(keccak256("bioeth.packed.answer.v1"), block.chainid, beacon, id, commitment, index));
        uint256 valueType = tier >= Tier.Genotypes ? 6 : 4;
        return bytes32((uint256(hash) >> 88 << 88) | (1 << 80) | (block.chainid << 16) | (valueType << 8));
    }

    /// @dev The next step of a scan query, or nothing if it has ended.
    function _stepCall(uint256 queryId) internal view returns (bytes memory) {
        ScanBeacon.QueryStage stage = ScanBeacon(beacon).getQuery(queryId).stage;
        if (stage == ScanBeacon.QueryStage.Scanning) return abi.encodeCall(ScanBeacon.processQueryChunk, (queryId));
        if (stage == ScanBeacon.QueryStage.AwaitingNoise) {
            return abi.encodeCall(ScanBeacon.injectQueryNoise, (queryId));
        }
        return stage == ScanBeacon.QueryStage.Ready ? abi.encodeCall(ScanBeacon.finalizeQuery, (queryId)) : bytes("");
    }

    function _start(address from, uint256 cell) internal returns (uint256 queryId) {
        return abi.decode(_send(from, beacon, _queryCall(from, cell)), (uint256));
    }

    /// @dev An outsider relays whatever is left of the query.
    function _finish(uint256 queryId) internal returns (uint256 gas, uint256 transactions) {
        while (!_hasTables() && _stepCall(queryId).length != 0) {
            _send(OUTSIDER, beacon, _stepCall(queryId));
            gas += lastGas;
            ++transactions;
        }
    }

    function _ask(address from, uint256 cell) internal returns (uint256 count) {
        delete released;
        _finish(_start(from, cell));
        vm.assertTrue(_isAllowed(released, from) && _isAllowed(released, beacon), "the requester may decrypt");
        return cleartext.valueOf(released);
    }

    function _isAllowed(bytes32 handle, address account) internal view returns (bool) {
        return ACL(aclAdd).isAllowed(handle, account);
    }

    function _hasTables() internal view returns (bool) {
        return tier >= Tier.Packed;
    }

    function _isKeyed() internal view returns (bool) {
        return tier == Tier.Keyed || tier == Tier.KeyedGenotypes;
    }

    /// @dev NORTH, and those after it.
    function _account(uint256 index) internal pure returns (address) {
        return address(uint160(NORTH) + uint160(index));
    }

    function _countBits() internal view returns (uint8) {
        return tier == Tier.T3 ? 64 : 32;
    }

    function _wrongStage(Stage stage, Stage earliest, Stage latest) internal view returns (bytes memory) {
        return abi.encodeWithSelector(Policy.BeaconStageWrong.selector, id, stage, earliest, latest);
    }

    /// @dev An error whose values are this dataset and an account.
    function _about(bytes4 selector, address account) internal view returns (bytes memory) {
        return abi.encodeWithSelector(selector, id, account);
    }

    /// @dev step, 2 * step, 3 * step and so on.
    function _ramp(uint256 length, uint256 step) internal pure returns (uint256[] memory values) {
        values = new uint256[](length);
        for (uint256 i = 0; i < length; ++i) {
            values[i] = (i + 1) * step;
        }
    }

    function _auditRelease(Vm.Log[] memory logs) private {
        (bytes32 handle, address account) = cleartext.follow(logs, beacon);
        for (uint256 i = 0; i < logs.length; ++i) {
            if (logs[i].emitter == address(registry)) lastPolicyEvent = logs[i].topics;
        }
        if (account == address(0)) return;
        Vm.Log memory last = logs[logs.length - 1];
        bytes32 announcement =
            _hasTables() ? TableBeacon.PackedQueryAnswered.selector : ScanBeacon.QueryFinalized.selector;
        vm.assertTrue(last.topics[0] == announcement, "only an answered query releases anything");
        vm.assertEq(uint256(last.topics[3]), uint160(account), "only the requester is allowed");
        bytes32 result = _hasTables() ? abi.decode(last.data, (bytes32[3]))[2] : bytes32(last.data);
        vm.assertTrue(handle == result, "only the result is allowed");
        released = handle;
    }
}
