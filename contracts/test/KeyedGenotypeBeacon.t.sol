// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {IBeaconRegistry as Policy} from "../src/IBeaconRegistry.sol";
import {KeyedGenotypeBeacon} from "../src/KeyedGenotypeBeacon.sol";
import {TableBeacon} from "../src/TableBeacon.sol";
import {Rules} from "../src/Types.sol";
import {Fixture, Tier} from "./support/Fixture.sol";
import {vm} from "./support/Vm.sol";

contract KeyedGenotypeBeaconTest is Fixture {
    function setUp() public {
        _deploy(Tier.KeyedGenotypes);
    }

    function test_TheLargestTableHasFifteenPlanesAndCanBeUploaded() public {
        (rules, cells) = (Rules(65_535, 16, 1, 0, 0), 11_000_000);
        _create("exomes");
        TableBeacon.Table memory table = TableBeacon(beacon).getTable(id);
        vm.assertEq(abi.encode(table), abi.encode(15 * 2048 * 2042, 24, 24, 20, 0, 0), "the table");
        vm.assertLe(table.cells, 2 ** 26, "what batch proofs cover");
    }

    function test_RefusesNoise() public {
        rules.noiseBound = 2;
        _createShell("noisy");
        bytes memory reason = abi.encodePacked(KeyedGenotypeBeacon.BeaconNoiseNotOffered.selector);
        _refused(COORDINATOR, beacon, _storageCall(), reason);
    }

    function test_I4_I10_OneQueryReleasesTheLookupsOwnHandle() public {
        rules.floor = 2;
        _publish("exomes");
        _refused(OUTSIDER, beacon, _queryCall(OUTSIDER, 0), _about(Policy.BeaconGrantMissing.selector, OUTSIDER));
        uint256 handlesBefore = cleartext.handles().length;
        vm.assertEq(_ask(RESEARCHER, 0), 11, "the answer");
        vm.assertEq(cleartext.handles().length - handlesBefore, 2, "question and answer");
    }
}
