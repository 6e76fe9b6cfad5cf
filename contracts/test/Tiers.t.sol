// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {ACL} from "@fhevm/host-contracts/contracts/ACL.sol";
import {InputVerifier} from "@fhevm/host-contracts/contracts/InputVerifier.sol";
import {aclAdd} from "../host/FHEVMHostAddresses.sol";
import {BeaconRegistry} from "../src/BeaconRegistry.sol";
import {IBeaconRegistry as Policy} from "../src/IBeaconRegistry.sol";
import {TableBeacon} from "../src/TableBeacon.sol";
import {Limits, Stage} from "../src/Types.sol";
import {ContractAccount} from "./support/ContractAccount.sol";
import {Fixture, Tier} from "./support/Fixture.sol";
import {vm} from "./support/Vm.sol";

/// @dev What must hold on every tier. A name that starts with I and a number tests that invariant.
abstract contract TierTest is Fixture {
    function test_SumsAcrossHospitalsAndMissesWithZero() public {
        _publish("panel");
        vm.assertEq(_ask(RESEARCHER, 0), 11, "in both hospitals");
        vm.assertEq(_ask(RESEARCHER, 2), 3, "in one hospital");
        vm.assertEq(_ask(RESEARCHER, 3), 0, "in none");
        vm.assertEq(_ask(RESEARCHER, 99), 0, "outside the panel");
    }

    function testFuzz_AnswerIsSumPlusNoiseThenFloor(uint8 north, uint8 east, uint8 noiseBits, uint8 margin) public {
        rules.noiseBound = noiseBits % 5 == 0 ? 0 : uint32(1) << (noiseBits % 5);
        uint256 truth = 2 * (uint256(north) + east);
        rules.floor = uint32(truth + margin % 4);
        _create("panel");
        _upload(NORTH, _ramp(3, north));
        _upload(EAST, _ramp(2, east));
        _lockAndFinalize();
        uint256 answer = _ask(RESEARCHER, 1);
        uint256 noisy = truth + cleartext.lastNoise();
        vm.assertEq(answer, noisy >= rules.floor ? noisy : 0, "the answer");
    }

    function test_FloorReleasesItselfAndHidesOneLess() public {
        rules.floor = 11;
        _publish("at");
        vm.assertEq(_ask(RESEARCHER, 0), 11, "at the floor");
        rules.floor = 12;
        _publish("below");
        vm.assertEq(_ask(RESEARCHER, 0), 0, "below the floor");
    }

    function test_ASecondUploadReplacesTheFirst() public {
        _create("panel");
        _upload(NORTH, _ramp(4, 100));
        _upload(EAST, _ramp(1, 10));
        _upload(NORTH, _ramp(1, 1));
        _lockAndFinalize();
        vm.assertEq(_ask(RESEARCHER, 0), 11, "a replaced cell");
        vm.assertEq(_ask(RESEARCHER, 3), 0, "a cell of the first upload only");
    }

    function test_WithdrawnAndRemovedUploadsDoNotCount() public {
        rules.minContributors = 1;
        _create("panel");
        _upload(NORTH, _ramp(1, 1));
        _upload(EAST, _ramp(1, 10));
        _upload(RIVER, _ramp(1, 100));
        _send(EAST, address(registry), abi.encodeCall(registry.withdrawContribution, (id)));
        _govern(abi.encodeCall(registry.removeContributor, (id, NORTH)));
        _approve(NORTH);
        _lockAndFinalize();
        vm.assertEq(_ask(RESEARCHER, 0), 100, "what is left");
    }

    function test_DatasetsOfOneBeaconStayApart() public {
        _publish("first");
        bytes32 first = id;
        _create("second");
        _upload(NORTH, _ramp(1, 400));
        _upload(EAST, _ramp(1, 500));
        _lockAndFinalize();
        vm.assertEq(_ask(RESEARCHER, 0), 900, "the second");
        id = first;
        vm.assertEq(_ask(RESEARCHER, 0), 11, "the first");
    }

    function test_OnlyTheCoordinatorCreatesStorageAndFinalizes() public {
        _createShell("shell");
        _refused(OUTSIDER, beacon, _storageCall(), _about(Policy.BeaconNotCoordinator.selector, OUTSIDER));
        _create("panel");
        _upload(NORTH, _ramp(1, 1));
        _upload(EAST, _ramp(1, 1));
        _lock();
        _refused(OUTSIDER, beacon, _finalizeCall(), _about(Policy.BeaconNotCoordinator.selector, OUTSIDER));
    }

    function test_I1_AnUploadNeedsItsOwnSendersAttestation() public {
        _create("panel");
        bytes[] memory calls = _uploadCalls(NORTH, _ramp(1, 1));
        if (!_hasTables()) _send(EAST, beacon, calls[0]);
        _refusedAsUnsigned(EAST, calls[calls.length - 1], TableBeacon.BeaconSignerUnknown.selector);
    }

    function test_I1_AQueryNeedsItsOwnSendersAttestation() public {
        _publish("panel");
        _refusedAsUnsigned(RESEARCHER, _queryCall(OUTSIDER, 0), InputVerifier.InvalidSigner.selector);
    }

    function test_I2_I7_OnlyTheResultIsAllowedAndOnlyToItsRequester() public {
        (rules.noiseBound, rules.floor) = (4, 5);
        _publish("panel");
        _ask(RESEARCHER, 0);
        address[5] memory accounts = [COORDINATOR, NORTH, EAST, OUTSIDER, RESEARCHER];
        bytes32[] memory handles = cleartext.handles();
        for (uint256 h = 0; h < handles.length; ++h) {
            vm.assertTrue(!ACL(aclAdd).isAllowedForDecryption(handles[h]), "nothing is public");
            for (uint256 a = 0; a < accounts.length; ++a) {
                bool expected = handles[h] == released && accounts[a] == RESEARCHER;
                vm.assertTrue(_isAllowed(handles[h], accounts[a]) == expected, "who may decrypt");
            }
        }
    }

    /// @dev The contract takes every step itself, and each time tries to keep every handle so far.
    function test_I7_AContractCannotKeepAValueFromBeforeNoiseOrFloor() public {
        (rules.noiseBound, rules.floor) = (4, 100);
        _publish("panel");
        address account = vm.deployCode("ContractAccount", "");
        _govern(abi.encodeCall(registry.grantQueryAccess, (id, account)));
        bytes[] memory calls = new bytes[](1);
        calls[0] = _queryCall(account, 0);
        while (calls[0].length != 0) {
            bytes memory run = abi.encodeCall(ContractAccount.run, (beacon, calls, cleartext.handles()));
            vm.assertEq(abi.decode(_send(OUTSIDER, account, run), (uint256)), 0, "handles kept");
            calls[0] = _hasTables() ? bytes("") : _stepCall(1);
        }
        vm.assertTrue(_isAllowed(released, account), "it gets its result");
        vm.assertEq(cleartext.valueOf(released), 0, "which is floored");
    }

    function test_I3_EveryQuestionTakesTheSameWork() public {
        _publish("panel");
        uint256 each = _hasTables() ? 0 : tier == Tier.T5 ? cells : 5;
        for (uint256 cell = 0; cell < 5; ++cell) {
            _ask(RESEARCHER, cell);
            vm.assertEq(cleartext.comparisons(), (cell + 1) * each, "comparisons");
        }
    }

    function test_I4_AQueryNeedsAGrantThatStillStands() public {
        _publish("panel");
        _refusedQuery(OUTSIDER, _about(Policy.BeaconGrantMissing.selector, OUTSIDER));
        _govern(abi.encodeCall(registry.revokeQueryAccess, (id, RESEARCHER)));
        _refusedQuery(RESEARCHER, _about(Policy.BeaconGrantMissing.selector, RESEARCHER));
    }

    function test_I4_AQueryNeedsAPublishedDatasetThatIsNotRetired() public {
        _create("early");
        _refusedQuery(RESEARCHER, _wrongStage(Stage.StorageInitialized, Stage.Finalized, Stage.Finalized));
        _publish("panel");
        _govern(abi.encodeCall(registry.retireDataset, (id)));
        _refusedQuery(RESEARCHER, abi.encodeWithSelector(Policy.BeaconDatasetRetired.selector, id));
    }

    function test_I4_AQuerySpendsQuota() public {
        limits = Limits(1, 10, 2);
        _publish("panel");
        uint256 free = vm.getBlockNumber() + 10;
        _ask(RESEARCHER, 0);
        _refusedQuery(RESEARCHER, abi.encodeWithSelector(Policy.BeaconRateLimitReached.selector, id, RESEARCHER, free));
        vm.roll(free);
        _ask(RESEARCHER, 0);
        vm.roll(free + 1000);
        _refusedQuery(RESEARCHER, abi.encodeWithSelector(Policy.BeaconLifetimeCapReached.selector, id, RESEARCHER, 2));
    }

    function test_I4_ASecondBeaconCannotServeTheDataset() public {
        _publish("panel");
        beacon = _deployBeacon();
        _refusedQuery(RESEARCHER, _about(Policy.BeaconNotDatasetBeacon.selector, beacon));
    }

    function test_I5_AnUploadNeedsApproval() public {
        _create("panel");
        _refusedUpload(OUTSIDER, _about(Policy.BeaconContributorNotApproved.selector, OUTSIDER));
        _govern(abi.encodeCall(registry.removeContributor, (id, NORTH)));
        _refusedUpload(NORTH, _about(Policy.BeaconContributorNotApproved.selector, NORTH));
    }

    function test_I8_FinalizingNeedsTheLockAndTheLockEndsUploads() public {
        _create("panel");
        _upload(NORTH, _ramp(1, 1));
        _upload(EAST, _ramp(1, 1));
        _refused(
            COORDINATOR, beacon, _finalizeCall(), _wrongStage(Stage.Uploading, Stage.RosterLocked, Stage.RosterLocked)
        );
        _lock();
        _refusedUpload(RIVER, _wrongStage(Stage.RosterLocked, Stage.StorageInitialized, Stage.Uploading));
    }

    function test_I9_NothingChangesAfterFinalizing() public {
        _publish("panel");
        _refusedUpload(NORTH, _wrongStage(Stage.Finalized, Stage.StorageInitialized, Stage.Uploading));
        bytes memory late = _wrongStage(Stage.Finalized, Stage.ShellRegistered, Stage.Uploading);
        _refused(NORTH, address(registry), abi.encodeCall(registry.withdrawContribution, (id)), late);
        _refused(COORDINATOR, address(registry), abi.encodeCall(registry.removeContributor, (id, NORTH)), late);
        _refused(COORDINATOR, address(registry), abi.encodeCall(registry.approveContributor, (id, OUTSIDER)), late);
        _refused(
            COORDINATOR,
            beacon,
            _storageCall(),
            _wrongStage(Stage.Finalized, Stage.ShellRegistered, Stage.ShellRegistered)
        );
        _refused(
            COORDINATOR, beacon, _finalizeCall(), _wrongStage(Stage.Finalized, Stage.RosterLocked, Stage.RosterLocked)
        );
        vm.assertEq(_ask(RESEARCHER, 0), 11, "the answer");
    }

    function test_I11_OneHospitalUploadingTwiceIsStillTooFew() public {
        _create("panel");
        _upload(NORTH, _ramp(1, 1));
        _upload(NORTH, _ramp(1, 2));
        bytes memory tooFew = abi.encodeWithSelector(Policy.BeaconTooFewContributors.selector, id, 1, 2);
        _refused(COORDINATOR, address(registry), abi.encodeCall(registry.lockContributors, (id)), tooFew);
        _refused(COORDINATOR, beacon, _finalizeCall(), tooFew);
    }

    function _refusedQuery(address from, bytes memory reason) private {
        _refused(from, beacon, _queryCall(from, 0), reason);
    }

    function _refusedUpload(address from, bytes memory reason) private {
        bytes[] memory calls = _uploadCalls(from, _ramp(1, 1));
        for (uint256 i = 0; i < calls.length; ++i) {
            _refused(from, beacon, calls[i], reason);
        }
    }

    /// @dev A signature over another message recovers to some unknown address, so only the error's
    /// name can be predicted.
    function _refusedAsUnsigned(address from, bytes memory data, bytes4 onPacked) private {
        (bool ok, bytes memory output) = _try(from, beacon, data);
        bytes4 expected = _hasTables() ? onPacked : InputVerifier.InvalidSigner.selector;
        vm.assertTrue(!ok && bytes4(output) == expected, "refused for its signer");
    }
}

contract T3Test is TierTest {
    function setUp() public {
        _deploy(Tier.T3);
    }
}

contract T4Test is TierTest {
    function setUp() public {
        _deploy(Tier.T4);
    }
}

contract T5Test is TierTest {
    function setUp() public {
        _deploy(Tier.T5);
    }
}

contract PackedTest is TierTest {
    function setUp() public {
        _deploy(Tier.Packed);
    }
}

contract KeyedTest is TierTest {
    function setUp() public {
        _deploy(Tier.Keyed);
    }
}
