// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {Descriptions} from "../src/Descriptions.sol";
import {IBeaconRegistry as Refusal} from "../src/IBeaconRegistry.sol";
import {Fixture, Tier} from "./support/Fixture.sol";
import {vm} from "./support/Vm.sol";

contract DescriptionsTest is Fixture {
    Descriptions private _descriptions;

    function setUp() public {
        _deploy(Tier.Packed);
        _descriptions = registry.DESCRIPTIONS();
        _publish("rare");
    }

    function test_OnlyTheCoordinatorWritesAndOneTextStandsForTheLine() public {
        bytes32 first = id;
        _refused(
            OUTSIDER, address(_descriptions), _call("mine"), _about(Refusal.BeaconNotCoordinator.selector, OUTSIDER)
        );
        _revise(first);
        _send(COORDINATOR, address(_descriptions), _call("ours"));
        vm.assertEq(bytes(_descriptions.getDescription(first)), "ours", "the line's text");
        id = keccak256("unborn");
        _refused(
            COORDINATOR,
            address(_descriptions),
            _call("early"),
            abi.encodeWithSelector(Refusal.BeaconDatasetUnknown.selector, id)
        );
    }

    function test_AFormerCoordinatorCannotWriteThroughAnEarlierVersion() public {
        bytes32 first = id;
        supersedes = first;
        _publish("rarer");
        _govern(abi.encodeCall(registry.transferCoordinator, (id, NORTH)));
        _send(NORTH, address(registry), abi.encodeCall(registry.acceptCoordinator, (id)));
        bytes memory reason = _about(Refusal.BeaconNotCoordinator.selector, COORDINATOR);
        id = first;
        _refused(COORDINATOR, address(_descriptions), _call("still mine"), reason);
        _send(NORTH, address(_descriptions), _call("mine now"));
    }

    function test_ATextHasAtMost4096Bytes() public {
        _send(COORDINATOR, address(_descriptions), _call(string(new bytes(4096))));
        bytes memory reason = abi.encodeWithSelector(Descriptions.BeaconDescriptionTooLong.selector, 4097, 4096);
        _refused(COORDINATOR, address(_descriptions), _call(string(new bytes(4097))), reason);
    }

    function _call(string memory text) private view returns (bytes memory) {
        return abi.encodeCall(Descriptions.describe, (id, text));
    }
}
