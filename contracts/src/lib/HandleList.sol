// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {LibBytes} from "solady/src/utils/LibBytes.sol";

/// @notice A compact form for verified input handles of one type. These end in the same ten bytes
/// (chain, type and version), which the list holds once, ahead of each handle's first 22.
library HandleList {
    uint256 private constant HEAD_BYTES = 22;
    uint256 private constant TAIL_BYTES = 10;

    /// @param handles At least one.
    function pack(bytes32[] memory handles) internal pure returns (bytes memory list) {
        list = abi.encodePacked(uint80(uint256(handles[0])));
        for (uint256 i = 0; i < handles.length; ++i) {
            list = abi.encodePacked(list, bytes22(handles[i]));
        }
    }

    /// @notice Handle number `index` of the list that begins at byte `start` of `data`.
    function at(bytes memory data, uint256 start, uint256 index) internal pure returns (bytes32) {
        bytes32 head = bytes22(LibBytes.load(data, start + TAIL_BYTES + index * HEAD_BYTES));
        return head | (LibBytes.load(data, start) >> (8 * HEAD_BYTES));
    }
}
