#include "protocol/attestations.hpp"

namespace bioeth::protocol {
namespace {

using chain::abi_encode;
using chain::AbiValue;
using chain::Eip712Domain;

Digest label(std::string_view text) {
    return keccak256(bytes_of(text));
}

}  // namespace

Eip712Domain service_domain(const Network& network) {
    return {"bioETH-Beacon", network.chain_id, network.contracts.acl};
}

Bytes input_binding(const Network& network, const InputContext& context) {
    Bytes types;
    for (const auto type : context.types) types.push_back(static_cast<std::uint8_t>(type));
    return abi_encode("(bytes32,uint256,address,address,address,bytes32,bool,bytes)",
                      {label("bioeth.input.v1"), number_of(network.chain_id), network.contracts.acl, context.contract,
                       context.user, context.dataset, context.lookup, types});
}

std::vector<Handle> input_handles(const Network& network, const InputContext& context, const fhe::CompactList& list) {
    const auto hash =
        keccak256(abi_encode("(bytes32,bytes32,bytes)",
                             {label("bioeth.input.handle.v1"), sha256(list.bytes()), input_binding(network, context)}));
    std::vector<Handle> handles;
    handles.reserve(context.types.size());
    for (const auto type : context.types) handles.push_back(input_handle(hash, handles.size(), network.chain_id, type));
    return handles;
}

std::vector<Handle> question_handles(const Network& network, std::vector<Handle> inputs, const Bytes& difference) {
    for (auto& handle : inputs) {
        const auto hash =
            keccak256(abi_encode("(bytes32,bytes32,bytes)", {label("bioeth.question.handle.v1"), handle, difference}));
        handle = input_handle(hash, 0, network.chain_id, type_of(handle));
    }
    return inputs;
}

Handle answer_handle(const Network& network, const chain::Address& beacon, const DatasetId& dataset,
                     const Digest& commitment, const Handle& index) {
    const auto hash = keccak256(abi_encode(
        "(bytes32,uint256,address,bytes32,bytes32,bytes32)",
        {label("bioeth.packed.answer.v1"), number_of(network.chain_id), beacon, dataset, commitment, index}));
    const bool is_wide = std::ranges::any_of(network.contracts.beacons, [&](const BeaconEntry& each) {
        return each.address == beacon && each.kind.has(Feature::genotypes);
    });
    return input_handle(hash, 1, network.chain_id, is_wide ? ValueType::u128 : ValueType::u32);
}

Digest input_request(const Network& network, const Handle& first) {
    return typed_digest(service_domain(network), "InputRequest(bytes32 handle)", {first});
}

Digest input_attestation(const Network& network, const InputContext& context, const std::vector<Handle>& handles) {
    return typed_digest(
        Eip712Domain{"InputVerification", network.chain_id, network.contracts.input_verifier},
        "CiphertextVerification(bytes32[] ctHandles,address userAddress,address contractAddress,"
        "uint256 contractChainId,bytes extraData)",
        {AbiValue::list_of(handles), context.user, context.contract, number_of(network.chain_id), Bytes{}});
}

Bytes input_proof(const std::vector<Handle>& handles, const std::vector<chain::Signature>& signatures) {
    Bytes proof{static_cast<std::uint8_t>(handles.size()), static_cast<std::uint8_t>(signatures.size())};
    for (const auto& handle : handles) append(proof, handle);
    for (const auto& signature : signatures) append(proof, signature);
    return proof;
}

Bytes row_binding(const Network& network, const TableOwner& owner, std::uint64_t row) {
    return abi_encode(
        "(bytes32,uint256,address,bytes32,address,uint256)",
        {label("bioeth.row.v1"), number_of(network.chain_id), owner.contract, owner.dataset, owner.contributor, row});
}

Digest table_digest(const Network& network, const TableOwner& owner, const std::vector<Digest>& rows) {
    return keccak256(abi_encode("(bytes32,uint256,address,bytes32,address,bytes32[])",
                                {label("bioeth.table.v1"), number_of(network.chain_id), owner.contract, owner.dataset,
                                 owner.contributor, AbiValue::list_of(rows)}));
}

Digest row_upload(const Network& network, const RowRequest& request) {
    return typed_digest(
        service_domain(network), "RowUpload(bytes binding,bytes32 digest,bytes proof)",
        {row_binding(network, request.owner, request.row), sha256(request.proven.list.bytes()), request.proven.proof});
}

Digest table_upload(const Network& network, const TableOwner& owner, const Digest& table) {
    return typed_digest(service_domain(network), "TableUpload(bytes32 dataset,bytes32 digest)", {owner.dataset, table});
}

Digest table_attestation(const Network& network, const TableOwner& owner, const Digest& table) {
    // Every TableBeacon signs under this name.
    return typed_digest(Eip712Domain{"PackedBeacon", network.chain_id, owner.contract},
                        "TableAttestation(bytes32 dataset,address contributor,bytes32 digest)",
                        {owner.dataset, owner.contributor, table});
}

Digest result_request(const Network& network, const Handle& handle) {
    return typed_digest(service_domain(network), "ResultRequest(bytes32 handle)", {handle});
}

Digest result_attestation(const Network& network, const Handle& handle, ByteView ciphertext) {
    return typed_digest(service_domain(network), "ResultAttestation(bytes32 handle,bytes32 digest)",
                        {handle, sha256(ciphertext)});
}

Digest permit_digest(const Network& network, const DecryptPermit& permit) {
    return typed_digest(
        Eip712Domain{"Decryption", network.chain_id, network.contracts.kms_verifier},
        "UserDecryptRequestVerification(bytes publicKey,address[] contractAddresses,uint256 startTimestamp,"
        "uint256 durationDays,bytes extraData)",
        {permit.public_key, AbiValue::list_of(permit.contracts), permit.start_timestamp, permit.duration_days,
         permit.extra_data});
}

Digest share_attestation(const Network& network, const DecryptRequest& request, ByteView sealed) {
    return typed_digest(
        service_domain(network), "PartialDecryption(bytes32 handle,bytes32 digest,bytes publicKey,bytes sealed)",
        {request.result.handle, sha256(request.ciphertext), request.permit.public_key, to_bytes(sealed)});
}

}  // namespace bioeth::protocol
