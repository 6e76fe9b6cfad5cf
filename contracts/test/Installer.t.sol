// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {Create2} from "@openzeppelin/contracts/utils/Create2.sol";
import {Installer} from "../src/Installer.sol";
import {Launcher} from "../src/Launcher.sol";
import {vm} from "./support/Vm.sol";

contract Counter {
    uint256 public count;

    function add() external {
        ++count;
    }
}

contract InstallerTest {
    address private _launcher;
    Installer private _installer;
    Counter private _counter;

    function setUp() public {
        bytes memory code = abi.encodePacked(type(Installer).creationCode, abi.encode(this));
        _launcher = address(new Launcher(code));
        _installer = Installer(Create2.computeAddress(0, keccak256(code), _launcher));
        _installer.create("salt", type(Counter).creationCode);
        _counter = Counter(Create2.computeAddress("salt", keccak256(type(Counter).creationCode), address(_installer)));
    }

    function test_MakingAContractAgainChangesNothing() public {
        _counter.add();
        _installer.create("salt", type(Counter).creationCode);
        vm.assertEq(_counter.count(), 1, "its state");
    }

    function test_MakesItsDeployersCallsOnceAndKeepsTheirHash() public {
        Installer.Call[] memory calls = new Installer.Call[](2);
        calls[0] = Installer.Call(address(_counter), abi.encodeCall(Counter.add, ()));
        calls[1] = Installer.Call(address(_counter), "no such function");
        (bool ok, bytes memory output) = address(_installer).call(abi.encodeCall(Installer.install, (calls)));
        vm.assertTrue(!ok, "all or nothing");

        calls[1] = calls[0];
        bytes memory install = abi.encodeCall(Installer.install, (calls));
        vm.prank(address(0xBAD));
        (, output) = address(_installer).call(install);
        vm.assertEq(output, abi.encodeWithSelector(Installer.InstallerNotDeployer.selector, 0xBAD), "a stranger");
        _installer.install(calls);
        (, output) = address(_installer).call(install);
        vm.assertEq(output, abi.encodeWithSelector(Installer.InstallerSpent.selector), "a second time");

        vm.assertEq(_counter.count(), 2, "the calls");
        (address launcher, address deployer, bytes32 installed) = _installer.getRecord();
        vm.assertEq(abi.encode(launcher, deployer), abi.encode(_launcher, this), "what gives its address");
        vm.assertEq(installed, keccak256(abi.encode(calls)), "the hash");
    }
}
