// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Create2} from "@openzeppelin/contracts/utils/Create2.sol";

/// @title Deploys a network so that its deployer never owns anything, and anyone can check what was done
/// @notice An address that CREATE2 gave shows the code that made the contract, and so its first state. This
/// contract owns the host contracts for one transaction, whose hash it keeps. So the check needs no old logs.
contract Installer {
    struct Call {
        address target;
        bytes data;
    }

    address private immutable LAUNCHER;
    address private immutable DEPLOYER;
    bytes32 private _installed;

    error InstallerNotDeployer(address sender);
    error InstallerSpent();

    constructor(address deployer) {
        LAUNCHER = msg.sender;
        DEPLOYER = deployer;
    }

    /// @notice Open to anyone, since a contract gains no right from being made here. It may be there already.
    function create(bytes32 salt, bytes calldata code) external {
        if (Create2.computeAddress(salt, keccak256(code)).code.length == 0) Create2.deploy(0, salt, code);
    }

    /// @notice Makes these calls, and never any other.
    function install(Call[] calldata calls) external {
        if (msg.sender != DEPLOYER) revert InstallerNotDeployer(msg.sender);
        if (_installed != 0) revert InstallerSpent();
        _installed = keccak256(abi.encode(calls));
        for (uint256 i = 0; i < calls.length; ++i) {
            Address.functionCall(calls[i].target, calls[i].data);
        }
    }

    /// @notice The first two give this contract's own address, if it has this code.
    function getRecord() external view returns (address launcher, address deployer, bytes32 installed) {
        return (LAUNCHER, DEPLOYER, _installed);
    }
}
