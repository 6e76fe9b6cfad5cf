// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {ACLEvents} from "@fhevm/host-contracts/contracts/ACLEvents.sol";
import {FHEEvents} from "@fhevm/host-contracts/contracts/FHEEvents.sol";
import {aclAdd, fhevmExecutorAdd} from "../../host/FHEVMHostAddresses.sol";
import {Vm, vm} from "./Vm.sol";

/// @dev Stands where a coprocessor would: follows the host's events, but on plaintext. It also notes
/// who was allowed what, and fails on anything that a beacon must never do.
contract Cleartext {
    uint256 public comparisons;
    uint256 public lastNoise;
    mapping(bytes32 handle => bool) public known;
    /// @dev Every handle that the executor has seen, in order.
    bytes32[] private _handles;
    mapping(bytes32 handle => uint256) private _values;

    function input(uint256 value, uint256 bits, uint256 position) external returns (bytes32 handle) {
        uint8 valueType = bits == 32 ? 4 : bits == 64 ? 5 : bits == 128 ? 6 : 8;
        bytes21 hash = bytes21(keccak256(abi.encode(_handles.length)));
        handle = bytes32(abi.encodePacked(hash, uint8(position), uint64(block.chainid), valueType, uint8(0)));
        set(handle, value);
    }

    /// @return handle What the logs allow to an account other than `beacon`, if anything.
    /// @return account That account.
    function follow(Vm.Log[] calldata logs, address beacon) external returns (bytes32 handle, address account) {
        for (uint256 i = 0; i < logs.length; ++i) {
            if (logs[i].emitter == fhevmExecutorAdd) _evaluate(logs[i].topics[0], logs[i].data);
            if (logs[i].emitter != aclAdd) continue;
            vm.assertTrue(logs[i].topics[0] == ACLEvents.Allowed.selector, "nothing is made public or delegated");
            address allowed = address(uint160(uint256(logs[i].topics[2])));
            if (allowed == beacon) continue;
            vm.assertTrue(account == address(0), "a transaction releases one handle at most");
            (handle, account) = (bytes32(logs[i].data), allowed);
        }
    }

    function handles() external view returns (bytes32[] memory) {
        return _handles;
    }

    function set(bytes32 handle, uint256 value) public {
        if (!known[handle]) _handles.push(handle);
        known[handle] = true;
        _values[handle] = value;
    }

    function valueOf(bytes32 handle) public view returns (uint256) {
        vm.assertTrue(known[handle], "the handle has a value");
        return _values[handle];
    }

    function _evaluate(bytes32 operation, bytes calldata data) private {
        if (operation == FHEEvents.VerifyInput.selector) return;
        if (operation == FHEEvents.TrivialEncrypt.selector) {
            (uint256 value,, bytes32 result) = abi.decode(data, (uint256, uint8, bytes32));
            set(result, value);
        } else if (operation == FHEEvents.FheRandBounded.selector) {
            (uint256 bound,,, bytes32 result) = abi.decode(data, (uint256, uint8, bytes16, bytes32));
            set(result, lastNoise = uint256(keccak256(data)) % bound);
        } else if (operation == FHEEvents.FheIfThenElse.selector) {
            bytes32[4] memory words = abi.decode(data, (bytes32[4]));
            set(words[3], valueOf(words[valueOf(words[0]) == 1 ? 1 : 2]));
        } else {
            _evaluateBinary(operation, data);
        }
    }

    function _evaluateBinary(bytes32 operation, bytes calldata data) private {
        (bytes32 lhs, bytes32 rhs, bytes1 scalar, bytes32 result) =
            abi.decode(data, (bytes32, bytes32, bytes1, bytes32));
        uint256 left = valueOf(lhs);
        uint256 right = scalar == 0 ? valueOf(rhs) : uint256(rhs);
        if (operation == FHEEvents.FheAdd.selector) {
            set(result, (left + right) % (uint8(result[30]) == 4 ? 2 ** 32 : 2 ** 64));
        } else if (operation == FHEEvents.FheBitAnd.selector) {
            set(result, left & right);
        } else if (operation == FHEEvents.FheEq.selector) {
            ++comparisons;
            set(result, left == right ? 1 : 0);
        } else {
            vm.assertTrue(operation == FHEEvents.FheGe.selector, "the operation is one that beacons use");
            set(result, left >= right ? 1 : 0);
        }
    }
}
