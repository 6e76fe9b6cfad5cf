// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {Create2} from "@openzeppelin/contracts/utils/Create2.sol";

/// @title Makes the Installer by CREATE2, which a transaction cannot do by itself
contract Launcher {
    constructor(bytes memory code) {
        Create2.deploy(0, 0, code);
    }
}
