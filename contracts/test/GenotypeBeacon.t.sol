// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {GenotypeBeacon} from "../src/GenotypeBeacon.sol";
import {IBeaconRegistry as Policy} from "../src/IBeaconRegistry.sol";
import {TableBeacon} from "../src/TableBeacon.sol";
import {Limits, Rules} from "../src/Types.sol";
import {Fixture, Tier} from "./support/Fixture.sol";
import {vm} from "./support/Vm.sol";

contract GenotypeBeaconTest is Fixture {
    function setUp() public {
        _deploy(Tier.Genotypes);
    }

    function test_ATableHasFourNumbersForEachCellAndRoomForTwoAllelesAPerson() public {
        (rules, cells) = (Rules(65_535, 16, 1, 0, 0), 2 ** 24);
        _create("panel");
        vm.assertEq(abi.encode(TableBeacon(beacon).getTable(id)), abi.encode(2 ** 26, 21, 21, 21, 0, 0), "the table");
    }

    function test_RefusesNoiseAndWhatDoesNotFit() public {
        rules = Rules(1000, 4, 1, 2, 0);
        _refusedStorage("noisy", abi.encodePacked(GenotypeBeacon.BeaconNoiseNotOffered.selector));
        bytes4 overflow = GenotypeBeacon.BeaconCountCouldOverflow.selector;
        rules = Rules(2 ** 28, 1, 1, 0, 0);
        _refusedStorage("wide", abi.encodeWithSelector(overflow, 2 ** 29, 29));
        rules = Rules(2 ** 16, 256, 1, 0, 0);
        _refusedStorage("crowded", abi.encodeWithSelector(overflow, 2 ** 25, 25));
        cells = 2 ** 24 + 1;
        _refusedStorage("long", abi.encodeWithSelector(GenotypeBeacon.BeaconCellsInvalid.selector, cells, 2 ** 24));
    }

    function test_I4_I10_OneQueryReleasesOneHandleForOneUnitOfQuota() public {
        (rules.floor, limits) = (2, Limits(0, 0, 1));
        _publish("panel");
        _refused(OUTSIDER, beacon, _queryCall(OUTSIDER, 0), _about(Policy.BeaconGrantMissing.selector, OUTSIDER));
        uint256 handlesBefore = cleartext.handles().length;
        vm.assertEq(_ask(RESEARCHER, 0), 11, "the answer");
        vm.assertEq(cleartext.handles().length - handlesBefore, 2, "index and answer");
        bytes memory spent = abi.encodeWithSelector(Policy.BeaconLifetimeCapReached.selector, id, RESEARCHER, 1);
        _refused(RESEARCHER, beacon, _queryCall(RESEARCHER, 0), spent);
    }

    function _refusedStorage(string memory name, bytes memory reason) private {
        _createShell(name);
        _refused(COORDINATOR, beacon, _storageCall(), reason);
    }
}
