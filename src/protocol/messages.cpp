#include "protocol/messages.hpp"

#include "fhe/lookup/packed_table.hpp"

namespace bioeth::protocol {
namespace {

using chain::abi_encode;
using chain::AbiValue;
using chain::Address;
using chain::Signature;

constexpr std::string_view kInputRequest = "(address,address,bytes32,bool,uint8[],bytes,bytes)";
constexpr std::string_view kProvenQuestions = "(bytes,bytes)";
constexpr std::string_view kRowRequest = "(address,bytes32,address,uint32,bytes,bytes,bytes)";
constexpr std::string_view kTableRequest = "(address,bytes32,address,bytes32[],bytes)";
constexpr std::string_view kResultRequest = "(bytes32,uint64)";
constexpr std::string_view kResultReply = "(uint64,uint64,bytes,bytes)";
constexpr std::string_view kDecryptRequest =
    "(bytes32,uint64,address,address,bytes,address[],uint64,uint64,bytes,bytes,bytes,bytes[])";
constexpr std::string_view kDecryptReply = "(bytes,bytes)";
constexpr std::string_view kSumRequest = "(bytes32,uint64)";
constexpr std::string_view kSumReply = "(uint64,uint64,bool)";

}  // namespace

std::vector<AbiValue> fields_of(std::string_view tuple, ByteView body) {
    return abi_decode(chain::AbiType::parse(tuple), body).items();
}

TableOwner owner_of(const std::vector<AbiValue>& fields) {
    return {fields[0].as<Address>(), fields[1].as<DatasetId>(), fields[2].as<Address>()};
}

std::size_t InputContext::digits() const {
    std::size_t total = 0;
    for (const auto type : types) {
        // A proof bounds digits, and a boolean's digit could be 2 or 3.
        if (type == ValueType::boolean) fail(Errc::bad_input, "a boolean cannot be an input");
        total += fhe::digits_for(bits_of(type));
    }
    constexpr std::size_t kMostHandles = 255;
    if (types.empty() || types.size() > kMostHandles || total > fhe::kChunkInputShape.capacity) {
        fail(Errc::bad_input, "one proof covers 1 to {} inputs of at most {} bits in all", kMostHandles,
             fhe::kChunkInputShape.capacity * fhe::kDigitBits);
    }
    return total;
}

fhe::ProofShape InputContext::proof_shape() const {
    return digits() <= fhe::kSingleInputShape.capacity ? fhe::kSingleInputShape : fhe::kChunkInputShape;
}

Bytes InputRequest::encode() const {
    std::vector<int> types;
    types.reserve(context.types.size());
    for (const auto type : context.types) types.push_back(static_cast<int>(type));
    return abi_encode(kInputRequest, {context.contract, context.user, context.dataset, context.lookup,
                                      AbiValue::list_of(types), to_bytes(proven.list.bytes()), proven.proof});
}

InputRequest InputRequest::decode(ByteView body) {
    const auto fields = fields_of(kInputRequest, body);
    InputContext context{fields[0].as<Address>(), fields[1].as<Address>(), fields[2].as<DatasetId>(), fields[3].flag()};
    for (const auto& type : fields[4].items()) context.types.push_back(static_cast<ValueType>(type.number()));
    return {context, {fhe::CompactList::parse(fields[5].bytes(), context.digits()), fields[6].bytes()}};
}

Bytes ProvenQuestions::encode() const {
    return abi_encode(kProvenQuestions, {input.encode(), difference});
}

ProvenQuestions ProvenQuestions::decode(ByteView body) {
    const auto fields = fields_of(kProvenQuestions, body);
    ProvenQuestions request{InputRequest::decode(fields[0].bytes()), fields[1].bytes()};
    const auto& context = request.input.context;
    if (!context.lookup || context.digits() > fhe::kSingleInputShape.capacity) {
        fail(Errc::bad_input, "questions are lookups, of at most {} bits in all",
             fhe::kSingleInputShape.capacity * fhe::kDigitBits);
    }
    if (!request.difference.empty() &&
        (context.types.size() > 1 || 8 * request.difference.size() != bits_of(context.types[0])))
        fail(Errc::bad_input, "a difference is for one value, and as wide as that");
    return request;
}

Bytes RowRequest::encode() const {
    return abi_encode(kRowRequest, {owner.contract, owner.dataset, owner.contributor, row,
                                    to_bytes(proven.list.bytes()), proven.proof, signature});
}

RowRequest RowRequest::decode(ByteView body) {
    const auto fields = fields_of(kRowRequest, body);
    // The library's verifier also accepts a shorter list, which would leave cells unproven.
    return {owner_of(fields),
            fields[3].number(),
            {fhe::CompactList::parse(fields[4].bytes(), fhe::kRowCells), fields[5].bytes()},
            fields[6].as<Signature>()};
}

Bytes TableRequest::encode() const {
    return abi_encode(kTableRequest,
                      {owner.contract, owner.dataset, owner.contributor, AbiValue::list_of(rows), signature});
}

TableRequest TableRequest::decode(ByteView body) {
    const auto fields = fields_of(kTableRequest, body);
    return {owner_of(fields), fields[3].as_list<Digest>(), fields[4].as<Signature>()};
}

Bytes SumRequest::encode() const {
    return abi_encode(kSumRequest, {commitment, block});
}

SumRequest SumRequest::decode(ByteView body) {
    const auto fields = fields_of(kSumRequest, body);
    return {fields[0].as<Digest>(), fields[1].number()};
}

Bytes SumReply::encode() const {
    return abi_encode(kSumReply, {steps_done, steps, ready});
}

SumReply SumReply::decode(ByteView body) {
    const auto fields = fields_of(kSumReply, body);
    return {fields[0].number(), fields[1].number(), fields[2].flag()};
}

Bytes ResultRequest::encode() const {
    return abi_encode(kResultRequest, {handle, block});
}

ResultRequest ResultRequest::decode(ByteView body) {
    const auto fields = fields_of(kResultRequest, body);
    return {fields[0].as<Handle>(), fields[1].number()};
}

Bytes ResultReply::encode() const {
    return abi_encode(kResultReply, {steps_done, steps, ciphertext, signature});
}

ResultReply ResultReply::decode(ByteView body) {
    const auto fields = fields_of(kResultReply, body);
    return {fields[0].number(), fields[1].number(), fields[2].bytes(), fields[3].as<Signature>()};
}

Bytes DecryptRequest::encode() const {
    return abi_encode(kDecryptRequest,
                      {result.handle, result.block, contract, user, permit.public_key,
                       AbiValue::list_of(permit.contracts), permit.start_timestamp, permit.duration_days,
                       permit.extra_data, user_signature, ciphertext, AbiValue::list_of(coprocessor_signatures)});
}

DecryptRequest DecryptRequest::decode(ByteView body) {
    const auto fields = fields_of(kDecryptRequest, body);
    constexpr std::size_t kMostSignatures = 255;
    if (fields[11].items().size() > kMostSignatures) fail(Errc::bad_input, "the request has too many signatures");
    return {
        {fields[0].as<Handle>(), fields[1].number()},
        fields[2].as<Address>(),
        fields[3].as<Address>(),
        {fields[4].bytes(), fields[5].as_list<Address>(), fields[6].number(), fields[7].number(), fields[8].bytes()},
        fields[9].as<Signature>(),
        fields[10].bytes(),
        fields[11].as_list<Signature>()};
}

Bytes DecryptReply::encode() const {
    return abi_encode(kDecryptReply, {sealed, signature});
}

DecryptReply DecryptReply::decode(ByteView body) {
    const auto fields = fields_of(kDecryptReply, body);
    return {fields[0].bytes(), fields[1].as<Signature>()};
}

}  // namespace bioeth::protocol
