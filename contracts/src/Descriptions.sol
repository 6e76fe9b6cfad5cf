// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {IBeaconRegistry} from "./IBeaconRegistry.sol";
import {Dataset, Version} from "./Types.sol";

/// @dev What is read of the registry, which imports this file.
interface IDatasetRecords {
    function getRecord(bytes32 id) external view returns (Dataset memory dataset, Version memory version);
}

/// @title What each coordinator says of its dataset: what it is, whom to write to, and how it may be used
/// @notice The registry makes this contract. One text stands for all versions of a line, and nothing enforces it.
contract Descriptions {
    uint256 private constant MAX_BYTES = 4096;

    IDatasetRecords private immutable REGISTRY;
    mapping(bytes32 line => string) private _texts;

    event DatasetDescribed(bytes32 indexed line, string text);

    error BeaconDescriptionTooLong(uint256 size, uint256 maxSize);

    constructor() {
        REGISTRY = IDatasetRecords(msg.sender);
    }

    /// @notice Replaces the text. Only the coordinator of the version that answers may call, since an earlier
    /// version can have kept a former coordinator.
    function describe(bytes32 id, string calldata text) external {
        if (bytes(text).length > MAX_BYTES) revert BeaconDescriptionTooLong(bytes(text).length, MAX_BYTES);
        (, Version memory version) = REGISTRY.getRecord(id);
        (Dataset memory current,) = REGISTRY.getRecord(version.current);
        if (current.coordinator != msg.sender) {
            revert IBeaconRegistry.BeaconNotCoordinator(version.current, msg.sender);
        }
        _texts[version.line] = text;
        emit DatasetDescribed(version.line, text);
    }

    /// @notice Empty if there is none.
    /// @param line The id of the line's first version.
    function getDescription(bytes32 line) external view returns (string memory text) {
        return _texts[line];
    }
}
