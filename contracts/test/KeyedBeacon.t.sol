// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {FHEVMExecutor} from "@fhevm/host-contracts/contracts/FHEVMExecutor.sol";
import {KeyedBeacon} from "../src/KeyedBeacon.sol";
import {TableBeacon} from "../src/TableBeacon.sol";
import {Rules} from "../src/Types.sol";
import {Fixture, Tier} from "./support/Fixture.sol";
import {vm} from "./support/Vm.sol";

contract KeyedBeaconTest is Fixture {
    function setUp() public {
        _deploy(Tier.Keyed);
    }

    function test_ATableHasNinePlanesOfWholeRows() public {
        rules = Rules(65_535, 16, 1, 32, 0);
        uint32[5] memory entries = [uint32(1), 2757, 2758, 1_000_000, 11_000_000];
        uint16[5] memory rows = [uint16(1), 1, 2, 187, 2042];
        for (uint256 i = 0; i < entries.length; ++i) {
            cells = entries[i];
            _create(string(abi.encodePacked("panel-", uint8(48 + i))));
            bytes memory expected = abi.encode(9 * 2048 * uint256(rows[i]), 24, 24, 21, 0, 0);
            vm.assertEq(abi.encode(TableBeacon(beacon).getTable(id)), expected, "the table");
        }
    }

    function test_EntriesAreFromOneToElevenMillion() public {
        _createShell("panel");
        for (cells = 0; cells < 20_000_000; cells += 11_000_001) {
            bytes memory reason = abi.encodeWithSelector(KeyedBeacon.BeaconEntriesInvalid.selector, cells, 11_000_000);
            _refused(COORDINATOR, beacon, _storageCall(), reason);
        }
    }

    function test_TheLargestAnswerMustFitTwentyFourBits() public {
        rules = Rules(65_535, 256, 1, 256, 0);
        _create("fits");
        rules.noiseBound = 512;
        _createShell("overflows");
        bytes memory reason = abi.encodeWithSelector(KeyedBeacon.BeaconCountCouldOverflow.selector, 2 ** 24 + 255, 24);
        _refused(COORDINATOR, beacon, _storageCall(), reason);
    }

    function test_AQuestionHas128Bits() public {
        _publish("panel");
        keyBits = 32;
        _refused(RESEARCHER, beacon, _queryCall(RESEARCHER, 0), abi.encodePacked(FHEVMExecutor.InvalidType.selector));
    }

    /// @dev The width is 12 bits. Whether or not the sum wraps, the answer is the others' count, less one, plus noise.
    function test_AHospitalThatStoresMinusOneLearnsNothingBeneathTheNoise() public {
        rules.noiseBound = 8;
        _create("panel");
        uint256[] memory crafted = new uint256[](2);
        (crafted[0], crafted[1]) = (4095, 4095);
        _upload(NORTH, crafted);
        _upload(EAST, _ramp(1, 1));
        _lockAndFinalize();
        uint256 noises = 0;
        for (uint256 i = 0; i < 8; ++i) {
            vm.assertEq(_ask(RESEARCHER, 0), cleartext.lastNoise(), "with another carrier");
            vm.assertEq(_ask(RESEARCHER, 1), (cleartext.lastNoise() + 4095) % 4096, "with none");
            noises |= 1 << cleartext.lastNoise();
        }
        vm.assertTrue(noises & (noises - 1) != 0, "the noise is fresh");
    }

    function test_I10_TheWorkOnChainDoesNotGrowWithTheTable() public {
        (rules.noiseBound, rules.floor) = (2, 2);
        for (uint256 i = 0; i < 2; ++i) {
            cells = i == 0 ? 4 : 11_000_000;
            uint256 handlesBefore = cleartext.handles().length;
            _publish(i == 0 ? "small" : "large");
            vm.assertEq(_ask(RESEARCHER, 0), 11 + cleartext.lastNoise(), "the answer");
            vm.assertLe(cleartext.handles().length - handlesBefore, 8, "question, answer, and three each for the rest");
        }
    }
}
