// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {ACL} from "@fhevm/host-contracts/contracts/ACL.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {aclAdd} from "../../host/FHEVMHostAddresses.sol";

/// @dev An account that is a contract, so that it can do several things in one transaction.
contract ContractAccount {
    /// @dev Makes the calls, then tries to keep each handle while any loan of it would still last.
    function run(address target, bytes[] calldata calls, bytes32[] calldata handles) external returns (uint256 kept) {
        for (uint256 i = 0; i < calls.length; ++i) {
            Address.functionCall(target, calls[i]);
        }
        for (uint256 i = 0; i < handles.length; ++i) {
            if (ACL(aclAdd).persistAllowed(handles[i], address(this))) continue;
            (bool allowed,) = aclAdd.call(abi.encodeCall(ACL.allow, (handles[i], address(this))));
            if (allowed) ++kept;
        }
    }
}
