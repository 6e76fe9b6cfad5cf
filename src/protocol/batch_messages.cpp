#include "protocol/batch_messages.hpp"

#include "protocol/attestations.hpp"

namespace bioeth::protocol {
namespace {

using chain::abi_encode;
using chain::AbiValue;
using chain::Address;
using chain::Signature;

constexpr std::string_view kUploadStart = "(address,bytes32,address,uint64,bytes32,bytes)";
constexpr std::string_view kUploadPart = "(bytes32,(uint8,uint32,bytes)[],bytes)";
constexpr std::string_view kBatchRequest = "(bytes32,uint32,bytes)";

}  // namespace

Digest UploadStart::id(const Network& network) const {
    return typed_digest(service_domain(network),
                        "UploadStart(address beacon,bytes32 dataset,address contributor,uint64 time,bytes32 nonce)",
                        {owner.contract, owner.dataset, owner.contributor, time, nonce});
}

Bytes UploadStart::encode() const {
    return abi_encode(kUploadStart, {owner.contract, owner.dataset, owner.contributor, time, nonce, signature});
}

UploadStart UploadStart::decode(ByteView body) {
    const auto fields = fields_of(kUploadStart, body);
    return {owner_of(fields), fields[3].number(), fields[4].as<Digest>(), fields[5].as<Signature>()};
}

Digest UploadPart::to_sign(const Network& network) const {
    Bytes listed;
    for (const auto& piece : pieces)
        append(listed, abi_encode("(uint8,uint32,bytes32)", {static_cast<int>(piece.kind), piece.place, piece.digest}));
    return typed_digest(service_domain(network), "UploadPart(bytes32 upload,bytes pieces)", {upload, listed});
}

Bytes UploadPart::encode() const {
    std::vector<AbiValue> listed;
    listed.reserve(pieces.size());
    for (const auto& piece : pieces)
        listed.push_back(AbiValue::list({static_cast<int>(piece.kind), piece.place, piece.data}));
    return abi_encode(kUploadPart, {upload, AbiValue::list(std::move(listed)), signature});
}

UploadPart UploadPart::decode(ByteView body) {
    const auto fields = fields_of(kUploadPart, body);
    UploadPart part{fields[0].as<Digest>(), {}, fields[2].as<Signature>()};
    if (fields[1].items().empty() || fields[1].items().size() > 2)
        fail(Errc::bad_input, "a part has one or two pieces");
    for (const auto& listed : fields[1].items()) {
        const auto& piece = listed.items();
        if (piece[0].number() > static_cast<std::uint64_t>(PieceKind::proof))
            fail(Errc::bad_input, "a piece is of an unknown kind");
        part.pieces.emplace_back(static_cast<PieceKind>(piece[0].number()), piece[1].number(), piece[2].bytes());
    }
    return part;
}

Digest BatchRequest::to_sign(const Network& network) const {
    return typed_digest(service_domain(network), "BatchRequest(bytes32 upload,uint32 batch)", {upload, batch});
}

Bytes BatchRequest::encode() const {
    return abi_encode(kBatchRequest, {upload, batch, signature});
}

BatchRequest BatchRequest::decode(ByteView body) {
    const auto fields = fields_of(kBatchRequest, body);
    return {fields[0].as<Digest>(), fields[1].number(), fields[2].as<Signature>()};
}

UploadTerms UploadTerms::read(const Deployment& deployment, const TableOwner& owner, const TableShape& shape) {
    const auto block = deployment.confirmed_block();
    const auto rules = deployment.registries.of(owner.dataset).read("getRules", {owner.dataset}, block);
    const auto record = deployment.privacy_of(owner.contract, owner.dataset, block);
    return {deployment.network.chain_id,
            owner,
            deployment.key_set_id(),
            rules["maxPeople"].number(),
            rules["maxContributors"].number(),
            rules["minContributors"].number(),
            rules["noiseBound"].number(),
            rules["floor"].number(),
            shape.cells,
            shape.format.cell_bits,
            record ? std::optional{record->terms} : std::nullopt};
}

Digest UploadTerms::digest() const {
    const auto plain = keccak256(
        abi_encode("(bytes32,uint256,address,bytes32,address,bytes32,uint32,uint32,uint32,uint32,uint32,uint32,uint8)",
                   {keccak256(bytes_of("bioeth.upload.terms.v1")), number_of(chain), owner.contract, owner.dataset,
                    owner.contributor, key_set, max_people, max_contributors, min_contributors, noise_bound, floor,
                    cells, cell_bits}));
    if (!privacy) return plain;
    // So a client that knows nothing of the noise cannot upload without it.
    return keccak256(
        abi_encode("(bytes32,bytes32,uint32,uint64,uint32,uint16,uint32)",
                   {keccak256(bytes_of("bioeth.upload.privacy.v1")), plain, privacy->epsilon_millionths,
                    privacy->delta_units, privacy->budget, privacy->honest, privacy->deviation_thousandths}));
}

Bytes batch_binding(const Digest& terms, std::uint64_t batch) {
    return abi_encode("(bytes32,uint32)", {terms, batch});
}

}  // namespace bioeth::protocol
