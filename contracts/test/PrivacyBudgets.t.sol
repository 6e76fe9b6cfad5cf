// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {PackedBeacon} from "../src/PackedBeacon.sol";
import {PrivacyBudgets} from "../src/PrivacyBudgets.sol";
import {TableBeacon} from "../src/TableBeacon.sol";
import {Limits, Rules} from "../src/Types.sol";
import {Fixture, Tier} from "./support/Fixture.sol";
import {OneStep} from "./support/OneStep.sol";
import {vm} from "./support/Vm.sol";

contract PrivacyTermsTest is Fixture {
    function setUp() public {
        _deploy(Tier.Packed);
        privacy = PrivacyBudgets.PrivacyTerms(1e6, 1e12, 3, 1, 10_001);
    }

    function test_ANumberHasRoomForFourteenDeviationsOfAFullRosterOnBothSides() public {
        rules.maxPeople = 883;
        _create("fits");
        vm.assertEq(PrivacyBudgets(beacon).getPrivacy(id).offset, 281, "14 x 10.001 x the root of 4, rounded up");
        vm.assertEq(TableBeacon(beacon).getTable(id).countBits, 12, "4 x 883 + 562 is 4094");
        rules.maxPeople = 884;
        _create("wider");
        vm.assertEq(TableBeacon(beacon).getTable(id).countBits, 13, "and 4 more do not fit");
        rules.maxPeople = 2 ** 27 - 1;
        _createShell("too-wide");
        bytes4 overflow = PackedBeacon.BeaconCountCouldOverflow.selector;
        _refused(COORDINATOR, beacon, _storageCall(), abi.encodeWithSelector(overflow, 2 ** 29 + 558, 29));
    }

    function test_TheFloorComesAfterTheOffset() public {
        rules.floor = 11;
        _publish("panel");
        vm.assertEq(_ask(RESEARCHER, 0), 281 + 11, "at the floor");
        vm.assertEq(_ask(RESEARCHER, 2), 0, "3 is below it, though 3 and the offset are not");
    }

    function test_RefusesTermsThatCouldNotHold() public {
        PrivacyBudgets.PrivacyTerms[8] memory bad = [
            PrivacyBudgets.PrivacyTerms(0, 1e12, 3, 1, 5000),
            PrivacyBudgets.PrivacyTerms(1e6, 0, 3, 1, 5000),
            PrivacyBudgets.PrivacyTerms(1e6, 1e18, 3, 1, 5000),
            PrivacyBudgets.PrivacyTerms(1e6, 1e12, 0, 1, 5000),
            PrivacyBudgets.PrivacyTerms(1e6, 1e12, 3, 0, 5000),
            PrivacyBudgets.PrivacyTerms(1e6, 1e12, 3, 3, 5000),
            PrivacyBudgets.PrivacyTerms(1e6, 1e12, 3, 2, 1999),
            PrivacyBudgets.PrivacyTerms(1e6, 1e12, 3, 1, 1e8 + 1)
        ];
        bytes memory invalid = abi.encodePacked(PrivacyBudgets.BeaconPrivacyInvalid.selector);
        for (uint256 i = 0; i < 2; ++i) {
            rules = i == 0 ? Rules(1000, 4, 2, 2, 0) : Rules(1000, 4, 2, 0, type(uint32).max);
            _createShell(i == 0 ? "bounded-noise-too" : "floor-wraps");
            _refused(COORDINATOR, beacon, _storageCall(), invalid);
        }
        rules.floor = 0;
        _createShell("panel");
        for (uint256 i = 0; i < bad.length; ++i) {
            privacy = bad[i];
            _refused(COORDINATOR, beacon, _storageCall(), invalid);
        }
    }
}

/// @dev Anyone sends any governance call at any time. The budget counts every answer, and nothing else moves it.
abstract contract BudgetInvariant is Fixture, OneStep {
    uint32 private constant BUDGET = 5;

    bytes32 private _watched;
    bytes private _terms;
    uint256 private _answers;
    uint256 private _versions;

    function step(uint256 seed) external override {
        seed = uint256(keccak256(abi.encode(seed)));
        address account = [COORDINATOR, RESEARCHER, OUTSIDER][seed % 3];
        uint256 action = (seed >> 8) % 24;
        address coordinator = registry.getDataset(id).coordinator;
        if (action < 13) {
            (address to, bytes memory data) = _governanceCall(action, account, seed >> 16);
            _try(action == 0 ? account : coordinator, to, data);
        } else if (action == 13 && coordinator == COORDINATOR) {
            _publishAndAskASibling(seed >> 16);
        } else {
            _query(account);
        }
    }

    function invariant_NoDatasetAnswersMoreThanItsBudget() public view {
        PrivacyBudgets.Privacy memory stored = PrivacyBudgets(beacon).getPrivacy(_watched);
        vm.assertLe(_answers, BUDGET, "answers");
        vm.assertEq(stored.spent, _answers, "what is spent");
        vm.assertEq(abi.encode(stored.terms), _terms, "the terms");
    }

    /// @dev New requesters get just what is left.
    function afterInvariant() public {
        bytes memory opening = abi.encodeCall(registry.setOpenAccess, (id, true, true));
        (bool isLive,) = _try(registry.getDataset(id).coordinator, address(registry), opening);
        if (!isLive || registry.getDataset(id).supersededBy != 0) return;
        for (uint160 i = 0; i < BUDGET; ++i) {
            _query(address(0xD0 + i));
        }
        vm.assertEq(_answers, BUDGET, "all of it could be used");
        bytes memory spent = abi.encodeWithSelector(PrivacyBudgets.BeaconBudgetSpent.selector, id, BUDGET);
        _refused(address(0xE0), beacon, _queryCall(address(0xE0), 0), spent);
    }

    function _prepare(Tier chosen) internal {
        _deploy(chosen);
        privacy = PrivacyBudgets.PrivacyTerms(1e6, 1e12, BUDGET, 1, 5000);
        _publish("panel");
        (_watched, _terms) = (id, abi.encode(privacy));
        privacy.budget = 1000;
    }

    function _query(address from) private {
        (bool ok,) = _try(from, beacon, _queryCall(from, 0));
        if (ok) ++_answers;
    }

    function _publishAndAskASibling(uint256 seed) private {
        sharesBudgetWith = _watched;
        supersedes = seed % 2 == 0 && registry.getDataset(id).supersededBy == 0 ? _watched : bytes32(0);
        _publish(string(abi.encodePacked("v", bytes1(uint8(97 + _versions / 26)), bytes1(uint8(97 + _versions % 26)))));
        ++_versions;
        _try(RESEARCHER, beacon, _queryCall(RESEARCHER, 0));
        id = _watched;
    }

    function _governanceCall(uint256 action, address account, uint256 seed)
        private
        view
        returns (address to, bytes memory data)
    {
        if (action == 10) return (beacon, _storageCall());
        if (action == 11) return (beacon, _finalizeCall());
        if (action == 12) return (address(registry), _shellCall("panel"));
        bytes[10] memory calls = [
            abi.encodeCall(registry.acceptCoordinator, (id)),
            abi.encodeCall(registry.transferCoordinator, (id, account)),
            abi.encodeCall(registry.grantQueryAccess, (id, account)),
            abi.encodeCall(registry.revokeQueryAccess, (id, account)),
            abi.encodeCall(registry.setOpenAccess, (id, seed % 2 == 0, true)),
            abi.encodeCall(registry.tightenLimits, (id, Limits(0, 0, uint32(2 + seed % 9)))),
            abi.encodeCall(registry.approveContributor, (id, account)),
            abi.encodeCall(registry.removeContributor, (id, NORTH)),
            abi.encodeCall(registry.lockContributors, (id)),
            abi.encodeWithSelector(
                seed % 8 == 0 ? registry.retireDataset.selector : registry.withdrawContribution.selector, id
            )
        ];
        return (address(registry), calls[action]);
    }
}

contract PackedBudgetInvariant is BudgetInvariant {
    function setUp() public {
        _prepare(Tier.Packed);
    }
}

contract GenotypeBudgetInvariant is BudgetInvariant {
    function setUp() public {
        _prepare(Tier.Genotypes);
    }
}
