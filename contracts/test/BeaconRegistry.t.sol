// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {TimelockController} from "@openzeppelin/contracts/governance/TimelockController.sol";
import {IBeaconRegistry as Policy} from "../src/IBeaconRegistry.sol";
import {Dataset, Limits, Quota, Rules, Stage} from "../src/Types.sol";
import {Fixture, Tier} from "./support/Fixture.sol";
import {vm} from "./support/Vm.sol";

contract BeaconRegistryTest is Fixture {
    uint64 private constant NEVER = type(uint64).max;

    function setUp() public {
        _deploy(Tier.Packed);
    }

    function test_KeepsAndListsWhatWasRegistered() public {
        limits = Limits(3, 100, 9);
        _publish("Panel_v1.2-b");
        vm.assertEq(registry.datasetCount(), 1, "datasets");
        vm.assertTrue(registry.datasetAt(0) == keccak256("Panel_v1.2-b"), "the id");
        Dataset memory got = registry.getDataset(id);
        vm.assertEq(
            abi.encode(
                got.name, got.stage, got.coordinator, got.beacon, got.rules, got.limits, got.manifest.layoutDigest
            ),
            abi.encode("Panel_v1.2-b", Stage.Finalized, COORDINATOR, beacon, rules, limits, bytes32("layout")),
            "the dataset"
        );
        vm.assertEq(abi.encode(registry.getRoster(id)[1]), abi.encode(EAST, true, true, 1), "a complete seat");
        vm.assertEq(abi.encode(registry.getRoster(id)[2]), abi.encode(RIVER, true, false, 0), "an idle seat");
        vm.assertEq(abi.encodePacked(registry.getGrants(id)), abi.encode(RESEARCHER), "the grants");
    }

    function test_RefusesBadAndTakenNames() public {
        string memory longest = "0123456789012345678901234567890123456789012345678901234567890123";
        string[7] memory bad = ["", ".a", "-a", "a/b", "a b", unicode"é", string.concat(longest, "4")];
        for (uint256 i = 0; i < bad.length; ++i) {
            _refusedShell(bad[i], abi.encodeWithSelector(Policy.BeaconNameInvalid.selector, bad[i]));
        }
        _createShell(longest);
        _refusedShell(longest, abi.encodeWithSelector(Policy.BeaconNameTaken.selector, longest));
    }

    function test_RefusesRulesThatMakeNoSense() public {
        uint32[3][4] memory bounds = [[uint32(0), 4, 1], [uint32(9), 0, 0], [uint32(9), 257, 1], [uint32(9), 4, 5]];
        for (uint256 i = 0; i < bounds.length; ++i) {
            rules = Rules(bounds[i][0], bounds[i][1], bounds[i][2], 0, 0);
            _refusedShell("panel", abi.encodeWithSelector(Policy.BeaconBoundsInvalid.selector, bounds[i]));
        }
        for (uint32 bound = 1; bound < 12; bound += 5) {
            rules = Rules(9, 4, 1, bound, 0);
            _refusedShell("panel", abi.encodeWithSelector(Policy.BeaconNoiseBoundInvalid.selector, bound));
        }
        (rules.noiseBound, limits) = (2, Limits(5, 0, 0));
        _refusedShell("panel", abi.encodeWithSelector(Policy.BeaconLimitsInvalid.selector, 5, 0));
        beacon = OUTSIDER;
        _refusedShell("panel", abi.encodeWithSelector(Policy.BeaconNotAContract.selector, OUTSIDER));
    }

    function test_OnlyTheCoordinatorGoverns() public {
        _create("panel");
        bytes[9] memory calls = [
            abi.encodeCall(registry.approveContributor, (id, OUTSIDER)),
            abi.encodeCall(registry.removeContributor, (id, NORTH)),
            abi.encodeCall(registry.lockContributors, (id)),
            abi.encodeCall(registry.retireDataset, (id)),
            abi.encodeCall(registry.grantQueryAccess, (id, OUTSIDER)),
            abi.encodeCall(registry.revokeQueryAccess, (id, RESEARCHER)),
            abi.encodeCall(registry.setOpenAccess, (id, true, true)),
            abi.encodeCall(registry.tightenLimits, (id, Limits(1, 1, 1))),
            abi.encodeCall(registry.transferCoordinator, (id, OUTSIDER))
        ];
        for (uint256 i = 0; i < calls.length; ++i) {
            _refused(OUTSIDER, address(registry), calls[i], _about(Policy.BeaconNotCoordinator.selector, OUTSIDER));
        }
    }

    function test_OnlyTheDatasetsBeaconReports() public {
        _create("panel");
        bytes[5] memory calls = [
            abi.encodeCall(registry.recordStorage, (id, COORDINATOR)),
            abi.encodeCall(registry.recordUploadStart, (id, NORTH)),
            abi.encodeCall(registry.recordUploadPart, (id, NORTH, 0, true)),
            abi.encodeCall(registry.recordFinalization, (id, COORDINATOR)),
            abi.encodeCall(registry.admitQuery, (id, RESEARCHER))
        ];
        for (uint256 i = 0; i < calls.length; ++i) {
            _refusedPolicy(calls[i], _about(Policy.BeaconNotDatasetBeacon.selector, COORDINATOR));
        }
    }

    function test_SaysSoWhenADatasetOrGrantDoesNotExist() public {
        id = keccak256("panel");
        bytes memory unknown = abi.encodeWithSelector(Policy.BeaconDatasetUnknown.selector, id);
        _refusedPolicy(abi.encodeCall(registry.getDataset, (id)), unknown);
        _create("panel");
        bytes memory missing = _about(Policy.BeaconGrantMissing.selector, OUTSIDER);
        _refusedPolicy(abi.encodeCall(registry.revokeQueryAccess, (id, OUTSIDER)), missing);
    }

    function test_I9_NeitherAPublishedNorARetiredDatasetGoesBack() public {
        _publish("panel");
        bytes memory lock = abi.encodeCall(registry.lockContributors, (id));
        _refusedPolicy(lock, _wrongStage(Stage.Finalized, Stage.StorageInitialized, Stage.Uploading));
        _govern(abi.encodeCall(registry.retireDataset, (id)));
        bytes memory retired = abi.encodeWithSelector(Policy.BeaconDatasetRetired.selector, id);
        _refusedPolicy(lock, retired);
        _refusedPolicy(abi.encodeCall(registry.retireDataset, (id)), retired);
        _refusedPolicy(abi.encodeCall(registry.grantQueryAccess, (id, OUTSIDER)), retired);
        _refusedPolicy(abi.encodeCall(registry.setOpenAccess, (id, true, true)), retired);
    }

    function test_TheRosterIsBoundedAndRemovalFreesASeat() public {
        rules.maxContributors = 3;
        _create("panel");
        _approve(NORTH);
        bytes memory full = abi.encodeWithSelector(Policy.BeaconRosterFull.selector, id, 3);
        _refusedPolicy(abi.encodeCall(registry.approveContributor, (id, OUTSIDER)), full);
        _govern(abi.encodeCall(registry.removeContributor, (id, NORTH)));
        _approve(OUTSIDER);
        vm.assertEq(registry.getRoster(id).length, 3, "seats taken");
    }

    function test_I11_ADatasetNeedsOneUploadEvenWithoutAMinimum() public {
        rules.minContributors = 0;
        _create("panel");
        bytes memory tooFew = abi.encodeWithSelector(Policy.BeaconTooFewContributors.selector, id, 0, 1);
        _refusedPolicy(abi.encodeCall(registry.lockContributors, (id)), tooFew);
    }

    function test_OpeningExactCountsNeedsAnAcknowledgement() public {
        _publish("exact");
        bytes memory reason = abi.encodeWithSelector(Policy.BeaconExactOpenAccessUnacknowledged.selector, id);
        _refusedPolicy(abi.encodeCall(registry.setOpenAccess, (id, true, false)), reason);
        _govern(abi.encodeCall(registry.setOpenAccess, (id, true, true)));
        vm.assertEq(_ask(OUTSIDER, 0), 11, "anyone may ask");
        _govern(abi.encodeCall(registry.setOpenAccess, (id, false, false)));
        _refused(OUTSIDER, beacon, _queryCall(OUTSIDER, 0), _about(Policy.BeaconGrantMissing.selector, OUTSIDER));
        rules.noiseBound = 2;
        _publish("noisy");
        _govern(abi.encodeCall(registry.setOpenAccess, (id, true, false)));
    }

    /// @dev Checks every attempt, and the quota shown before it, against a plain count.
    function testFuzz_NoSpanOfBlocksHoldsMoreThanTheLimit(uint8 queries, uint8 window, uint8[24] memory gaps) public {
        limits = Limits(1 + queries % 4, 1 + window % 12, 0);
        _publish("panel");
        uint256[24] memory admittedAt;
        uint256 admitted = 0;
        for (uint256 i = 0; i < gaps.length; ++i) {
            uint256 current = vm.getBlockNumber() + gaps[i] % 4;
            vm.roll(current);
            uint256 recent = 0;
            while (recent < admitted && current - admittedAt[admitted - 1 - recent] < limits.windowBlocks) ++recent;
            Quota memory quota = registry.getQuota(id, RESEARCHER);
            vm.assertEq(quota.remaining, limits.queries - recent, "queries left");
            (bool ok,) = _try(beacon, address(registry), abi.encodeCall(registry.admitQuery, (id, RESEARCHER)));
            vm.assertTrue(ok == (recent < limits.queries), "admitted exactly when there is room");
            vm.assertEq(quota.nextFreeBlock, ok ? current : admittedAt[admitted - recent] + limits.windowBlocks, "free");
            if (ok) admittedAt[admitted++] = current;
        }
    }

    function test_LimitsOnlyTightenAndPastQueriesCount() public {
        _publish("panel");
        vm.assertEq(registry.getQuota(id, RESEARCHER).remaining, NEVER, "unlimited");
        _ask(RESEARCHER, 0);
        _ask(RESEARCHER, 0);
        _govern(abi.encodeCall(registry.tightenLimits, (id, Limits(5, 10, 3))));
        Limits[5] memory weaker =
            [Limits(6, 10, 3), Limits(5, 9, 3), Limits(5, 10, 4), Limits(5, 10, 0), Limits(0, 0, 3)];
        bytes memory reason = abi.encodeWithSelector(Policy.BeaconLimitsWeakened.selector, id, 5, 10, 3);
        for (uint256 i = 0; i < weaker.length; ++i) {
            _refusedPolicy(abi.encodeCall(registry.tightenLimits, (id, weaker[i])), reason);
        }
        vm.assertEq(registry.getQuota(id, RESEARCHER).remaining, 1, "left under the cap");
        _govern(abi.encodeCall(registry.tightenLimits, (id, Limits(5, 10, 1))));
        vm.assertEq(abi.encode(registry.getQuota(id, RESEARCHER)), abi.encode(0, 0, NEVER), "nothing left");
    }

    function test_DatasetsThatShareABudgetSpendItTogether() public {
        limits = Limits(0, 0, 2);
        _publish("first");
        _ask(RESEARCHER, 0);
        (sharesBudgetWith, limits) = (id, Limits(0, 0, 3));
        _refusedShell(
            "second", abi.encodeWithSelector(Policy.BeaconLimitsWeakened.selector, keccak256("second"), 0, 0, 2)
        );
        delete limits;
        _publish("second");
        sharesBudgetWith = id;
        _publish("third");
        _ask(RESEARCHER, 0);
        id = keccak256("second");
        vm.assertEq(registry.getQuota(id, RESEARCHER).lifetimeRemaining, 0, "left to the researcher");
        vm.assertEq(registry.getQuota(id, OUTSIDER).lifetimeRemaining, 2, "left to another");
        _refused(RESEARCHER, beacon, _queryCall(RESEARCHER, 0), _capReached(2));
    }

    function test_AStrangerCannotJoinABudgetOrSupersedeADataset() public {
        _publish("panel");
        bytes memory reason = _about(Policy.BeaconNotCoordinator.selector, OUTSIDER);
        sharesBudgetWith = id;
        _refused(OUTSIDER, address(registry), _shellCall("other"), reason);
        (sharesBudgetWith, supersedes) = (0, id);
        _refused(OUTSIDER, address(registry), _shellCall("other"), reason);
    }

    function test_ATransferKeepsPastQueriesAndShutsOutTheFormerCoordinatorsBeacon() public {
        limits = Limits(0, 0, 3);
        _publish("given-away");
        _ask(RESEARCHER, 0);
        sharesBudgetWith = id;
        _publish("kept");
        id = keccak256("given-away");
        _transferTo(OUTSIDER);
        id = keccak256("kept");
        _ask(RESEARCHER, 0);
        _ask(RESEARCHER, 0);
        id = keccak256("given-away");
        vm.assertEq(registry.getQuota(id, RESEARCHER).lifetimeRemaining, 2, "left after the transfer");
        _ask(RESEARCHER, 0);
        _ask(RESEARCHER, 0);
        _refused(RESEARCHER, beacon, _queryCall(RESEARCHER, 0), _capReached(3));
    }

    function test_FinalizingANewVersionDeprecatesTheOldOnce() public {
        _create("draft");
        supersedes = id;
        _refusedShell("v2", _wrongStage(Stage.StorageInitialized, Stage.Finalized, Stage.Retired));
        delete supersedes;
        _publish("v1");
        bytes32 old = supersedes = id;
        _create("v2");
        vm.assertTrue(registry.getDataset(old).supersededBy == 0, "not before finalizing");
        _refusedShell("rival", abi.encodeWithSelector(Policy.BeaconVersionOpen.selector, id));
        _fillAndFinalize();
        _refusedShell("v3", abi.encodeWithSelector(Policy.BeaconAlreadySuperseded.selector, old, id));
    }

    function test_AFormerCoordinatorCannotDeprecateADataset() public {
        _publish("v1");
        bytes32 old = supersedes = id;
        _create("v2");
        id = old;
        _transferTo(OUTSIDER);
        id = keccak256("v2");
        _upload(NORTH, _ramp(1, 1));
        _upload(EAST, _ramp(1, 1));
        _lock();
        bytes memory reason = abi.encodeWithSelector(Policy.BeaconNotCoordinator.selector, old, COORDINATOR);
        _refused(COORDINATOR, beacon, _finalizeCall(), reason);
    }

    function test_ATimelockBecomesCoordinatorInTwoSteps() public {
        _create("panel");
        _upload(NORTH, _ramp(1, 1));
        _upload(EAST, _ramp(1, 10));
        address[] memory board = new address[](1);
        board[0] = RIVER;
        address timelock = vm.deployCode(type(TimelockController).name, abi.encode(1 days, board, board, address(0)));
        bytes memory accept = abi.encodeCall(registry.acceptCoordinator, (id));
        _govern(abi.encodeCall(registry.transferCoordinator, (id, timelock)));
        _refused(OUTSIDER, address(registry), accept, _about(Policy.BeaconNotPendingCoordinator.selector, OUTSIDER));
        vm.assertTrue(registry.getDataset(id).coordinator == COORDINATOR, "an offer changes nothing");

        _throughTimelock(timelock, address(registry), accept, 2 days);
        vm.assertTrue(registry.getDataset(id).pendingCoordinator == address(0), "the offer is used up");
        bytes memory lock = abi.encodeCall(registry.lockContributors, (id));
        _refusedPolicy(lock, _about(Policy.BeaconNotCoordinator.selector, COORDINATOR));
        _throughTimelock(timelock, address(registry), lock, 4 days);
        _throughTimelock(timelock, beacon, _finalizeCall(), 6 days);
        vm.assertEq(_ask(RESEARCHER, 0), 11, "published by the timelock");
    }

    function test_EventsTellWhoContributedWasGrantedAndAsked() public {
        _create("panel");
        _lastEventIs(Policy.AccessGranted.selector, RESEARCHER);
        _upload(RIVER, _ramp(1, 1));
        _lastEventIs(Policy.UploadCompleted.selector, RIVER);
        _send(RIVER, address(registry), abi.encodeCall(registry.withdrawContribution, (id)));
        _lastEventIs(Policy.ContributionWithdrawn.selector, RIVER);
        _govern(abi.encodeCall(registry.removeContributor, (id, RIVER)));
        _lastEventIs(Policy.ContributorRemoved.selector, RIVER);
        _approve(RIVER);
        _lastEventIs(Policy.ContributorApproved.selector, RIVER);
        _fillAndFinalize();
        _ask(RESEARCHER, 0);
        _lastEventIs(Policy.QueryAdmitted.selector, RESEARCHER);
        _govern(abi.encodeCall(registry.revokeQueryAccess, (id, RESEARCHER)));
        _lastEventIs(Policy.AccessRevoked.selector, RESEARCHER);
    }

    function _throughTimelock(address timelock, address target, bytes memory call, uint256 executedAt) private {
        _send(RIVER, timelock, abi.encodeCall(TimelockController.schedule, (target, 0, call, 0, 0, 1 days)));
        bytes memory execute = abi.encodeCall(TimelockController.execute, (target, 0, call, 0, 0));
        (bool early,) = _try(RIVER, timelock, execute);
        vm.assertTrue(!early, "not before the delay");
        vm.warp(executedAt);
        _send(RIVER, timelock, execute);
    }

    function _transferTo(address coordinator) private {
        _govern(abi.encodeCall(registry.transferCoordinator, (id, coordinator)));
        _send(coordinator, address(registry), abi.encodeCall(registry.acceptCoordinator, (id)));
    }

    function _fillAndFinalize() private {
        _upload(NORTH, _ramp(1, 1));
        _upload(EAST, _ramp(1, 1));
        _lockAndFinalize();
    }

    function _refusedShell(string memory name, bytes memory reason) private {
        _refusedPolicy(_shellCall(name), reason);
    }

    function _refusedPolicy(bytes memory call, bytes memory reason) private {
        _refused(COORDINATOR, address(registry), call, reason);
    }

    function _capReached(uint32 cap) private view returns (bytes memory) {
        return abi.encodeWithSelector(Policy.BeaconLifetimeCapReached.selector, id, RESEARCHER, cap);
    }

    function _lastEventIs(bytes32 selector, address account) private view {
        vm.assertEq(abi.encodePacked(lastPolicyEvent), abi.encode(selector, id, account), "the event");
    }
}
