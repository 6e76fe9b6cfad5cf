// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

/// @dev Has an invariant run call nothing but `step`, which makes a whole action from its seed.
abstract contract OneStep {
    struct FuzzSelector {
        address addr;
        bytes4[] selectors;
    }

    function step(uint256 seed) external virtual;

    function targetContracts() public view returns (address[] memory targets) {
        targets = new address[](1);
        targets[0] = address(this);
    }

    function targetSelectors() public view returns (FuzzSelector[] memory targets) {
        targets = new FuzzSelector[](1);
        targets[0] = FuzzSelector(address(this), new bytes4[](1));
        targets[0].selectors[0] = this.step.selector;
    }
}
