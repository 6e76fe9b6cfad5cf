#pragma once

#include "chain/eip712.hpp"
#include "protocol/messages.hpp"
#include "protocol/network.hpp"

// Everything that is proven, hashed or signed, computed in one place for both sides. Each value names the chain
// and a contract of the network, so none can be carried over to another.

namespace bioeth::protocol {

/// Of what services and their clients sign for one another.
[[nodiscard]] chain::Eip712Domain service_domain(const Network& network);

/// The metadata of an input's zero-knowledge proof.
[[nodiscard]] Bytes input_binding(const Network& network, const InputContext& context);
[[nodiscard]] std::vector<Handle> input_handles(const Network& network, const InputContext& context,
                                                const fhe::CompactList& list);
/// The index handles of ProvenQuestions, from their input_handles().
[[nodiscard]] std::vector<Handle> question_handles(const Network& network, std::vector<Handle> inputs,
                                                   const Bytes& difference);
/// As TableBeacon.getAnswerHandle.
[[nodiscard]] Handle answer_handle(const Network& network, const chain::Address& beacon, const DatasetId& dataset,
                                   const Digest& commitment, const Handle& index);
/// Signed by the sender of the list with this first handle. Nothing else shows who hands an input in.
[[nodiscard]] Digest input_request(const Network& network, const Handle& first);
/// Signed by coprocessors, for InputVerifier.
[[nodiscard]] Digest input_attestation(const Network& network, const InputContext& context,
                                       const std::vector<Handle>& handles);
/// The `inputProof` of the host contracts.
[[nodiscard]] Bytes input_proof(const std::vector<Handle>& handles, const std::vector<chain::Signature>& signatures);

/// The metadata of a row's zero-knowledge proof.
[[nodiscard]] Bytes row_binding(const Network& network, const TableOwner& owner, std::uint64_t row);
[[nodiscard]] Digest table_digest(const Network& network, const TableOwner& owner, const std::vector<Digest>& rows);
/// Signed by the contributor.
[[nodiscard]] Digest row_upload(const Network& network, const RowRequest& request);
[[nodiscard]] Digest table_upload(const Network& network, const TableOwner& owner, const Digest& table);
/// Signed by coprocessors, for a TableBeacon.
[[nodiscard]] Digest table_attestation(const Network& network, const TableOwner& owner, const Digest& table);

/// Signed by an account that may decrypt the handle.
[[nodiscard]] Digest result_request(const Network& network, const Handle& handle);
/// Signed by coprocessors, for the key parties.
[[nodiscard]] Digest result_attestation(const Network& network, const Handle& handle, ByteView ciphertext);
/// Signed by the user.
[[nodiscard]] Digest permit_digest(const Network& network, const DecryptPermit& permit);
/// Signed by a key party.
[[nodiscard]] Digest share_attestation(const Network& network, const DecryptRequest& request, ByteView sealed);

}  // namespace bioeth::protocol
