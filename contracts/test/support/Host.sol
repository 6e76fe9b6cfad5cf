// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

import {ACL} from "@fhevm/host-contracts/contracts/ACL.sol";
import {EmptyUUPSProxy} from "@fhevm/host-contracts/contracts/emptyProxy/EmptyUUPSProxy.sol";
import {EmptyUUPSProxyACL} from "@fhevm/host-contracts/contracts/emptyProxyACL/EmptyUUPSProxyACL.sol";
import {InputVerifier} from "@fhevm/host-contracts/contracts/InputVerifier.sol";
import {KMSVerifier} from "@fhevm/host-contracts/contracts/KMSVerifier.sol";
import {ERC1967Proxy} from "@openzeppelin/contracts/proxy/ERC1967/ERC1967Proxy.sol";
import {ERC1967Utils} from "@openzeppelin/contracts/proxy/ERC1967/ERC1967Utils.sol";
import {
    aclAdd,
    fhevmExecutorAdd,
    hcuLimitAdd,
    inputVerifierAdd,
    kmsVerifierAdd
} from "../../host/FHEVMHostAddresses.sol";
import {vm} from "./Vm.sol";

/// @dev Zama's unmodified host contracts behind their proxies, at the addresses compiled into them.
library Host {
    /// @dev Coprocessors sign with the private keys 1, 2 and 3. Any two are a quorum.
    uint256 internal constant SIGNERS = 3;
    uint256 internal constant THRESHOLD = 2;

    function deploy() internal {
        bytes memory start = abi.encodeCall(ACL.initializeFromEmptyProxy, ());
        _proxy(aclAdd, type(EmptyUUPSProxyACL).name);
        EmptyUUPSProxyACL(aclAdd).initialize(address(this));
        ACL(aclAdd).upgradeToAndCall(vm.deployCode("ACL", ""), start);
        _install(fhevmExecutorAdd, "FHEVMExecutor", start);
        _install(hcuLimitAdd, "HCULimit", start);

        address[] memory signers = new address[](SIGNERS);
        for (uint256 i = 0; i < SIGNERS; ++i) {
            signers[i] = vm.addr(i + 1);
        }
        start = abi.encodeCall(
            InputVerifier.initializeFromEmptyProxy, (inputVerifierAdd, uint64(block.chainid), signers, THRESHOLD)
        );
        _install(inputVerifierAdd, "InputVerifier", start);
    }

    /// @dev No beacon calls it, so only the council's tests need it.
    function deployKmsVerifier(address[] memory signers, uint256 threshold) internal {
        bytes memory start = abi.encodeCall(
            KMSVerifier.initializeFromEmptyProxy, (kmsVerifierAdd, uint64(block.chainid), signers, threshold)
        );
        _install(kmsVerifierAdd, "KMSVerifier", start);
    }

    /// @dev A quorum's attestation that `user` made these inputs for `target`.
    function attest(bytes32[] memory handles, address user, address target) internal view returns (bytes memory proof) {
        bytes32 typeHash = keccak256(
            "CiphertextVerification(bytes32[] ctHandles,address userAddress,address contractAddress,"
            "uint256 contractChainId,bytes extraData)"
        );
        bytes32 message = keccak256(
            abi.encode(typeHash, keccak256(abi.encodePacked(handles)), user, target, block.chainid, keccak256(""))
        );
        bytes32 digest = typedDigest("InputVerification", inputVerifierAdd, message);
        uint256 threshold = InputVerifier(inputVerifierAdd).getThreshold();
        proof = abi.encodePacked(uint8(handles.length), uint8(threshold), handles);
        for (uint256 key = 1; key <= threshold; ++key) {
            proof = bytes.concat(proof, sign(key, digest));
        }
    }

    function typedDigest(bytes memory name, address verifier, bytes32 message) internal view returns (bytes32) {
        bytes32 typeHash =
            keccak256("EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)");
        bytes32 domain = keccak256(abi.encode(typeHash, keccak256(name), keccak256("1"), block.chainid, verifier));
        return keccak256(abi.encodePacked(hex"1901", domain, message));
    }

    function sign(uint256 key, bytes32 digest) internal pure returns (bytes memory) {
        (uint8 v, bytes32 r, bytes32 s) = vm.sign(key, digest);
        return abi.encodePacked(r, s, v);
    }

    function _install(address at, string memory name, bytes memory start) private {
        _proxy(at, type(EmptyUUPSProxy).name);
        EmptyUUPSProxy(at).initialize();
        EmptyUUPSProxy(at).upgradeToAndCall(vm.deployCode(name, ""), start);
    }

    function _proxy(address at, string memory implementation) private {
        vm.etch(at, vm.getDeployedCode(type(ERC1967Proxy).name));
        vm.store(at, ERC1967Utils.IMPLEMENTATION_SLOT, bytes32(uint256(uint160(vm.deployCode(implementation, "")))));
    }
}
