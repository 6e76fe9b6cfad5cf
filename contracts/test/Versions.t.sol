// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {BeaconRegistry} from "../src/BeaconRegistry.sol";
import {IBeaconRegistry as Refusal} from "../src/IBeaconRegistry.sol";
import {PrivacyBudgets} from "../src/PrivacyBudgets.sol";
import {TableBeacon} from "../src/TableBeacon.sol";
import {Limits, Version} from "../src/Types.sol";
import {Fixture, Tier} from "./support/Fixture.sol";
import {vm} from "./support/Vm.sol";

/// @dev The first version has the standing tables of NORTH and EAST, whose first cells sum to 11.
contract VersionsTest is Fixture {
    bytes32 private _first;

    function setUp() public {
        _deploy(Tier.Packed);
        (standing, rules.floor, limits) = (true, 2, Limits(0, 0, 5));
        _publish("rare");
        _first = id;
    }

    function test_I9_ANextVersionHasTheTablesGrantsAndSpentQuota() public {
        _ask(RESEARCHER, 0);
        _revise(_first);
        vm.assertEq(id, keccak256("rare@2"), "the id");
        _upload(RIVER, _ramp(1, 100));
        bytes32 second = id;
        id = _first;
        vm.assertEq(_ask(RESEARCHER, 0), 11, "the first answers until then");
        id = second;
        _lockAndFinalize();
        vm.assertEq(_ask(RESEARCHER, 0), 111, "the second");
        vm.assertEq(registry.getQuota(id, RESEARCHER).lifetimeRemaining, 2, "the quota");
        id = _first;
        _refusedQuery(abi.encodeWithSelector(Refusal.BeaconVersionReplaced.selector, _first, second));
    }

    function test_ATableThatLacksItsPeopleIsNamedInEachVersionUntilItIsReplaced() public {
        vm.assertTrue(TableBeacon(beacon).findLackingPeople(id) == address(0), "both have theirs");
        _revise(_first);
        lacksPeople = true;
        _upload(EAST, _ramp(1, 1));
        _lockAndFinalize();
        _revise(id);
        vm.assertTrue(TableBeacon(beacon).findLackingPeople(id) == EAST, "it is carried");
        for (uint256 i = 0; i < 2; ++i) {
            lacksPeople = i == 0;
            _upload(EAST, _ramp(1, 1));
        }
        vm.assertTrue(TableBeacon(beacon).findLackingPeople(id) == address(0), "it is replaced");
    }

    function test_ARevocationThroughAnyVersionHoldsForAll() public {
        _revise(_first);
        _govern(abi.encodeCall(registry.revokeQueryAccess, (id, RESEARCHER)));
        id = _first;
        _refusedQuery(_about(Refusal.BeaconGrantMissing.selector, RESEARCHER));
    }

    function test_NoiseToComeDoesNotOpenTheExactVersionThatAnswers() public {
        rules.noiseBound = 4;
        _revise(_first);
        _refused(
            COORDINATOR,
            address(registry),
            abi.encodeCall(registry.setOpenAccess, (id, true, false)),
            abi.encodeWithSelector(Refusal.BeaconExactOpenAccessUnacknowledged.selector, id)
        );
    }

    function test_AStrangerTakesNoVersionsPlaceOrName() public {
        _refused(
            OUTSIDER, address(registry), _reviseCall(_first), _about(Refusal.BeaconNotCoordinator.selector, OUTSIDER)
        );
        _refused(
            OUTSIDER,
            address(registry),
            _shellCall("rare@2"),
            abi.encodeWithSelector(Refusal.BeaconNameInvalid.selector, "rare@2")
        );
    }

    function test_ARevisionCannotWeakenRulesOrLimits() public {
        bytes memory weakened = abi.encodeWithSelector(Refusal.BeaconRulesWeakened.selector, _first);
        rules.floor = 1;
        _refused(COORDINATOR, address(registry), _reviseCall(_first), weakened);
        (rules.floor, rules.minContributors) = (2, 1);
        _refused(COORDINATOR, address(registry), _reviseCall(_first), weakened);
        (rules.minContributors, limits.lifetimeQueries) = (2, 6);
        _refused(
            COORDINATOR,
            address(registry),
            _reviseCall(_first),
            abi.encodeWithSelector(Refusal.BeaconLimitsWeakened.selector, keccak256("rare@2"), 0, 0, 5)
        );
    }

    function test_CarriesToANewNameOnlyUnderTheSameBudgetAndNoWeakerRules() public {
        supersedes = _first;
        _expectCarried("own-budget", 0);
        sharesBudgetWith = _first;
        rules.floor = 1;
        _expectCarried("lower-floor", 0);
        rules.floor = 2;
        _expectCarried("same", 2);
    }

    function test_CarriesNothingToLooserLimitsOfTheSameBudget() public {
        sharesBudgetWith = _first;
        _createShell("peer");
        _govern(abi.encodeCall(registry.tightenLimits, (_first, Limits(0, 0, 4))));
        (sharesBudgetWith, supersedes) = (id, _first);
        _expectCarried("looser", 0);
    }

    function test_CarriesNothingToNoiseOrAnotherPanel() public {
        rules.noiseBound = 2;
        _expectCarried("", 0);
        rules.noiseBound = 0;
        dictionary = "larger";
        _expectCarried("", 0);
        (dictionary, cells) = ("dictionary", 5);
        _expectCarried("", 0);
        (cells, rules.maxPeople) = (4, 999);
        _expectCarried("", 0);
        rules.maxPeople = 1000;
        _expectCarried("", 2);
    }

    function test_CarriesNothingToOrFromAPrivacyBudget() public {
        // With these bounds, cells have 24 bits with the noise as without.
        rules.maxPeople = 3_000_000;
        _publish("wide");
        _first = id;
        privacy = PrivacyBudgets.PrivacyTerms(1_000_000, 1e12, 10, 1, 5000);
        _expectCarried("", 0);
        _publish("private");
        _first = id;
        delete privacy;
        _expectCarried("", 0);
    }

    function test_CarriesNothingToAnotherCoordinator() public {
        _revise(_first);
        _handOver(COORDINATOR, OUTSIDER);
        _refused(
            OUTSIDER,
            address(registry),
            abi.encodeCall(registry.lockContributors, (id)),
            _about(Refusal.BeaconCoordinatorNotAgreed.selector, NORTH)
        );
        _handOver(OUTSIDER, COORDINATOR);
        _lock();
        _handOver(COORDINATOR, OUTSIDER);
        _refused(OUTSIDER, beacon, _finalizeCall(), _about(Refusal.BeaconCoordinatorNotAgreed.selector, NORTH));
        _send(OUTSIDER, address(registry), abi.encodeCall(registry.retireDataset, (id)));
        id = abi.decode(_send(OUTSIDER, address(registry), _reviseCall(_first)), (bytes32));
        _send(OUTSIDER, beacon, _storageCall());
        vm.assertEq(registry.getDataset(id).completeContributors, 0, "carried");
    }

    function test_LeavesNoHospitalOutWhileAnotherIsCarried() public {
        _revise(_first);
        _upload(RIVER, _ramp(1, 100));
        _govern(abi.encodeCall(registry.removeContributor, (id, EAST)));
        _refused(
            COORDINATOR,
            address(registry),
            abi.encodeCall(registry.lockContributors, (id)),
            _about(Refusal.BeaconHospitalLeftOut.selector, EAST)
        );
        _upload(NORTH, _ramp(1, 3));
        _lockAndFinalize();
        vm.assertEq(_ask(RESEARCHER, 0), 103, "all have uploaded again");
    }

    function test_CarriesNothingFromAVersionThatWasRolledBack() public {
        _revise(_first);
        _lockAndFinalize();
        bytes32 second = id;
        id = abi.decode(_send(COORDINATOR, address(registry), _reviseCall(second)), (bytes32));
        _govern(abi.encodeCall(registry.removeContributor, (id, EAST)));
        _govern(abi.encodeCall(registry.retireDataset, (second)));
        _send(EAST, address(registry), abi.encodeCall(registry.withdrawFromLine, (_first)));
        _approve(EAST);
        _createStorage();
        vm.assertEq(registry.getDataset(id).completeContributors, 0, "carried");
    }

    function test_CarriesNoTableOfAHospitalThatHasLeftThoughItIsApprovedAgain() public {
        id = abi.decode(_send(COORDINATOR, address(registry), _reviseCall(_first)), (bytes32));
        _send(NORTH, address(registry), abi.encodeCall(registry.withdrawContribution, (id)));
        _govern(abi.encodeCall(registry.removeContributor, (id, EAST)));
        _send(EAST, address(registry), abi.encodeCall(registry.withdrawFromLine, (id)));
        _approve(EAST);
        _createStorage();
        vm.assertEq(registry.getDataset(id).completeContributors, 0, "carried");
    }

    function test_AWithdrawalStopsALockedVersionToo() public {
        _revise(_first);
        _lock();
        _send(EAST, address(registry), abi.encodeCall(registry.withdrawFromLine, (_first)));
        _refused(
            COORDINATOR, beacon, _finalizeCall(), abi.encodeWithSelector(Refusal.BeaconHospitalWithdrew.selector, id)
        );
        _refused(
            RIVER,
            address(registry),
            abi.encodeCall(registry.withdrawFromLine, (id)),
            _about(Refusal.BeaconNothingToWithdraw.selector, RIVER)
        );
    }

    function test_AVersionWithAPolicyOfItsOwnBringsNoneBack() public {
        (supersedes, sharesBudgetWith) = (_first, _first);
        _create("renamed");
        _lockAndFinalize();
        _govern(abi.encodeCall(registry.retireDataset, (id)));
        vm.assertEq(_version().current, id, "the current version");
    }

    function test_AFullRosterIsRevisedWithinATransactionsGas() public {
        (rules.maxContributors, rules.maxPeople) = (256, 10);
        _create("full");
        for (uint160 i = 0; i < 253; ++i) {
            _approve(address(0x1000 + i));
            _upload(address(0x1000 + i), _ramp(1, 1));
        }
        _lockAndFinalize();
        id = abi.decode(_send(COORDINATOR, address(registry), _reviseCall(id)), (bytes32));
        vm.assertLe(lastGas, 1 << 24, "revising");
        _createStorage();
        vm.assertLe(lastGas, 1 << 24, "carrying");
        _lockAndFinalize();
        vm.assertLe(lastGas, 1 << 24, "finalizing");
        vm.assertEq(registry.getDataset(id).completeContributors, 253, "carried");
    }

    function test_TheRegistryFitsTheLimitOnCode() public view {
        vm.assertLe(address(registry).code.length, 24_576, "EIP-170");
    }

    function test_AnEarlierRegistryKeepsItsNamesAndCannotTakeLaterOnes() public {
        BeaconRegistry earlier = _upgrade();
        _refused(
            OUTSIDER,
            address(registry),
            _shellCall("rare"),
            abi.encodeWithSelector(Refusal.BeaconNameTaken.selector, "rare")
        );
        _createShell("later");
        _send(OUTSIDER, address(earlier), _shellCall("later"));
        vm.assertTrue(registry.getDataset(id).coordinator == COORDINATOR && !_version().isEarlier, "whose it is");
    }

    function test_GoesOnFromAnEarlierDatasetWithItsSpentQuotaAndNoTable() public {
        _govern(abi.encodeCall(registry.tightenLimits, (id, limits = Limits(2, 100, 4))));
        _ask(RESEARCHER, 0);
        _upgrade();
        _send(EAST, address(registry), abi.encodeCall(registry.withdrawFromLine, (_first)));
        vm.assertEq(abi.encodePacked(_version().withdrawn), abi.encode(EAST), "the withdrawal is on record");

        _revise(_first);
        vm.assertEq(registry.getRoster(id).length, 2, "without EAST");
        vm.assertEq(registry.getDataset(id).completeContributors, 0, "carried");
        _upload(NORTH, _ramp(1, 5));
        _upload(RIVER, _ramp(1, 6));
        _govern(abi.encodeCall(registry.grantQueryAccess, (id, RESEARCHER)));
        _lockAndFinalize();
        vm.assertEq(registry.getDataset(_first).supersededBy, id, "the earlier one is replaced");
        _ask(RESEARCHER, 0);
        uint256 free = vm.getBlockNumber() + 100;
        _refusedQuery(abi.encodeWithSelector(Refusal.BeaconRateLimitReached.selector, id, RESEARCHER, free));
        vm.roll(free);
        _ask(RESEARCHER, 0);
        _ask(RESEARCHER, 0);
        vm.roll(free + 100);
        _refusedQuery(abi.encodeWithSelector(Refusal.BeaconLifetimeCapReached.selector, id, RESEARCHER, 4));
        (supersedes, sharesBudgetWith) = (id, id);
        _createShell("renamed");
        vm.assertEq(registry.getQuota(id, RESEARCHER).lifetimeRemaining, 0, "under a new name too");
    }

    /// @dev What it reads of an earlier registry has not changed, so this one can stand in for that.
    function _upgrade() private returns (BeaconRegistry earlier) {
        earlier = registry;
        registry = BeaconRegistry(vm.deployCode("BeaconRegistry", abi.encode(earlier)));
        beacon = _deployBeacon();
    }

    /// @dev Opens a version under `name`, or by revising if that is empty, and gives it up again.
    function _expectCarried(string memory name, uint256 tables) private {
        if (bytes(name).length == 0) _revise(_first);
        else _create(name);
        vm.assertEq(registry.getDataset(id).completeContributors, tables, "carried");
        _govern(abi.encodeCall(registry.retireDataset, (id)));
    }

    function _handOver(address from, address to) private {
        _send(from, address(registry), abi.encodeCall(registry.transferCoordinator, (id, to)));
        _send(to, address(registry), abi.encodeCall(registry.acceptCoordinator, (id)));
    }

    function _refusedQuery(bytes memory reason) private {
        _refused(RESEARCHER, beacon, _queryCall(RESEARCHER, 0), reason);
    }

    function _version() private view returns (Version memory version) {
        (, version) = registry.getRecord(id);
    }
}
