// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

interface IOutsidersExecutor {
    function trivialEncrypt(uint256 value, uint8 valueType) external returns (bytes32);
    function verifyInput(bytes32 handle, address user, bytes memory proof, uint8 valueType) external returns (bytes32);
    function fheAdd(bytes32 lhs, bytes32 rhs, bytes1 scalar) external returns (bytes32);
    function fheBitXor(bytes32 lhs, bytes32 rhs, bytes1 scalar) external returns (bytes32);
    function fheEq(bytes32 lhs, bytes32 rhs, bytes1 scalar) external returns (bytes32);
    function fheIfThenElse(bytes32 control, bytes32 ifTrue, bytes32 ifFalse) external returns (bytes32);
}

interface IOutsidersAcl {
    function allow(bytes32 handle, address account) external;
}

/// @notice A contract that is no beacon, as anyone can deploy one. Each function releases a result to its caller.
contract Outsider {
    uint8 private constant UINT8 = 2;
    uint8 private constant UINT32 = 4;

    IOutsidersExecutor private immutable EXECUTOR;
    IOutsidersAcl private immutable ACL;

    constructor(IOutsidersExecutor executor, IOutsidersAcl acl) {
        EXECUTOR = executor;
        ACL = acl;
    }

    /// @notice Few operations for a large plan: every XOR needs the whole chain of selects before it, and every
    /// select a sum of 256 addends.
    function sprawl(uint256 seed, uint256 selects) external {
        bytes32 constantValue = EXECUTOR.trivialEncrypt(seed % 256, UINT8);
        bytes32 sum = constantValue;
        for (uint256 i = 0; i < 8; ++i) {
            sum = EXECUTOR.fheAdd(sum, sum, 0x00);
        }
        bytes32 matches = EXECUTOR.fheEq(constantValue, constantValue, 0x00);
        bytes32 picked = constantValue;
        bytes32 mixed = constantValue;
        for (uint256 i = 0; i < selects; ++i) {
            picked = EXECUTOR.fheIfThenElse(matches, sum, picked);
            mixed = EXECUTOR.fheBitXor(mixed, picked, 0x00);
        }
        _release(mixed);
    }

    /// @notice `handle` must be allowed to this contract.
    function add(bytes32 handle, uint256 addend) external {
        _release(EXECUTOR.fheAdd(handle, bytes32(addend), 0x01));
    }

    function addToInput(bytes32 handle, bytes calldata proof, uint256 addend) external {
        _release(EXECUTOR.fheAdd(EXECUTOR.verifyInput(handle, msg.sender, proof, UINT32), bytes32(addend), 0x01));
    }

    function _release(bytes32 result) private {
        ACL.allow(result, address(this));
        ACL.allow(result, msg.sender);
    }
}
