#include "protocol/pads.hpp"

#include "core/reason.hpp"
#include "fhe/keys/threshold.hpp"
#include "protocol/attestations.hpp"

namespace bioeth::protocol {
namespace {

constexpr std::string_view kPadRequestFormat = "bioeth-pad-request-v1\n";
constexpr std::string_view kPadTerms = "(uint64,address,bytes32,address,uint16,bytes32)";
constexpr std::string_view kPadRequest = "(bytes,bytes)";
constexpr std::string_view kPadReply = "(bytes,bytes32[],bytes)";
constexpr std::string_view kSignedPad = "(bytes,bytes,bytes[])";
constexpr std::string_view kPadQuestions = "(bytes,uint8[],bytes[])";

Bytes in_format(std::string_view format, std::string_view tuple, const std::vector<chain::AbiValue>& fields) {
    auto body = to_bytes(bytes_of(format));
    append(body, chain::abi_encode(tuple, fields));
    return body;
}

std::vector<chain::AbiValue> fields_in_format(std::string_view format, std::string_view tuple, ByteView body) {
    if (!text_of(body).starts_with(format))
        fail(Errc::bad_input, "the request is not of the format {}; upgrade bioeth",
             format.substr(0, format.size() - 1));
    return fields_of(tuple, body.subspan(format.size()));
}

Bytes encode_terms(const PadTerms& terms) {
    return chain::abi_encode(
        kPadTerms, {terms.epoch, terms.contract, terms.dataset, terms.account, terms.digits, terms.sealed_to});
}

PadTerms decode_terms(ByteView encoded) {
    const auto fields = fields_of(kPadTerms, encoded);
    const PadTerms terms{fields[0].number(),        fields[1].as<chain::Address>(),
                         fields[2].as<DatasetId>(), fields[3].as<chain::Address>(),
                         fields[4].number(),        fields[5].as<Digest>()};
    if (terms.epoch == 0) fail(Errc::bad_input, "epochs count from 1");
    if (terms.digits == 0 || terms.digits > fhe::kMostPadDigits)
        fail(Errc::bad_input, "a pad has 1 to {} digits", fhe::kMostPadDigits);
    return terms;
}

}  // namespace

Digest PadTerms::id(const Network& network, const Digest& key_set) const {
    return keccak256(chain::abi_encode("(string,uint256,address,bytes32,bytes)",
                                       {std::string{"bioeth.pad.id.v1"}, number_of(network.chain_id),
                                        network.contracts.acl, key_set, encode_terms(*this)}));
}

Bytes PadRequest::encode() const {
    return in_format(kPadRequestFormat, kPadRequest, {encode_terms(terms), sealing_key});
}

PadRequest PadRequest::decode(ByteView body) {
    const auto fields = fields_in_format(kPadRequestFormat, kPadRequest, body);
    PadRequest request{decode_terms(fields[0].bytes()), fields[1].bytes()};
    // Otherwise anyone could have another's seeds sealed to a key of their own.
    if (sha256(request.sealing_key) != request.terms.sealed_to)
        fail(Errc::bad_input, "the sealing key is not the one that the pad's terms name");
    return request;
}

Bytes PadReply::encode() const {
    return chain::abi_encode(kPadReply, {sealed_seeds, chain::AbiValue::list_of(pieces), signature});
}

PadReply PadReply::decode(ByteView body) {
    const auto fields = fields_of(kPadReply, body);
    return {fields[0].bytes(), fields[1].as_list<Digest>(), fields[2].as<chain::Signature>()};
}

Digest pad_attestation(const Network& network, const Digest& id, const std::vector<Digest>& pieces) {
    return typed_digest(service_domain(network), "PadPieces(bytes32 id,bytes32[] digests)",
                        {id, chain::AbiValue::list_of(pieces)});
}

void SignedPad::check(const Network& network, const Digest& key_set, const Committee& committee) const {
    const fhe::Committee sharing{committee.size(), committee.tolerated};
    if (pieces.size() != sharing.pieces() || signatures.size() != sharing.parties())
        fail(Reason::pad_refused,
             fmt::format("it must have {} pieces of {} parties", sharing.pieces(), committee.size()));
    std::vector<Digest> digests;
    digests.reserve(pieces.size());
    for (const auto& piece : pieces) digests.push_back(sha256(piece.bytes()));

    const auto id = terms.id(network, key_set);
    std::vector<unsigned> signers(pieces.size());
    for (unsigned party = 0; party < sharing.parties(); ++party) {
        const auto held = sharing.pieces_of(party);
        std::vector<Digest> own;
        own.reserve(held.size());
        for (const auto piece : held) own.push_back(digests[piece]);
        if (chain::recover_signer(pad_attestation(network, id, own), signatures[party]) !=
            committee.parties[party].signing_key)
            continue;
        for (const auto piece : held) ++signers[piece];
    }
    if (const auto weakest = std::ranges::min_element(signers); *weakest <= committee.tolerated) {
        fail(Reason::pad_refused,
             fmt::format("{} of the holders of piece {} signed it for these terms, and it takes {}", *weakest,
                         weakest - signers.begin() + 1, committee.tolerated + 1));
    }
}

Handle SignedPad::handle(const Network& network, const Digest& key_set) const {
    return Handle::from(Sha256{}
                            .add_framed(bytes_of("bioeth.pad.handle.v1"))
                            .add(terms.id(network, key_set))
                            .add(fhe::sum_of_pieces(pieces).bytes())
                            .finish());
}

Bytes SignedPad::encode() const {
    Bytes ciphertexts;
    for (const auto& piece : pieces) append(ciphertexts, piece.bytes());
    return in_format(kPadFormat, kSignedPad, {encode_terms(terms), ciphertexts, chain::AbiValue::list_of(signatures)});
}

SignedPad SignedPad::decode(ByteView body) {
    const auto fields = fields_in_format(kPadFormat, kSignedPad, body);
    SignedPad pad{decode_terms(fields[0].bytes()), {}, fields[2].as_list<chain::Signature>()};
    const auto size = (fhe::kRingSize + pad.terms.digits) * sizeof(fhe::Word);
    ByteView rest = fields[1].bytes();
    if (rest.empty() || rest.size() % size != 0) fail(Errc::bad_input, "a pad's pieces have {} bytes each", size);
    for (; !rest.empty(); rest = rest.subspan(size))
        pad.pieces.push_back(fhe::CompactList::parse(rest.first(size), pad.terms.digits));
    return pad;
}

std::vector<Handle> QuestionRequest::handles(const Network& network, const Handle& pad_handle) const {
    std::vector<Handle> all;
    all.reserve(questions.size());
    for (const auto& question : questions) {
        const auto hash = keccak256(chain::abi_encode(
            "(string,bytes32,uint256,bytes)",
            {std::string{"bioeth.question.handle.v2"}, pad_handle, question.place, question.difference}));
        // Each stands first in an input proof of its own, before its answer.
        all.push_back(input_handle(hash, 0, network.chain_id, question.type()));
    }
    return all;
}

Bytes QuestionRequest::encode() const {
    std::vector<std::size_t> places;
    std::vector<Bytes> differences;
    for (const auto& [place, difference] : questions) {
        places.push_back(place);
        differences.push_back(difference);
    }
    return in_format(kQuestionsFormat, kPadQuestions,
                     {pad.encode(), chain::AbiValue::list_of(places), chain::AbiValue::list_of(differences)});
}

QuestionRequest QuestionRequest::decode(ByteView body) {
    const auto fields = fields_in_format(kQuestionsFormat, kPadQuestions, body);
    const auto& places = fields[1].items();
    const auto& differences = fields[2].items();
    if (places.empty() || places.size() > kMostQuestionsOnPad || differences.size() != places.size())
        fail(Errc::bad_input, "a pad takes 1 to {} questions, each with a place and a difference", kMostQuestionsOnPad);
    QuestionRequest request{SignedPad::decode(fields[0].bytes()), {}};
    for (std::size_t i = 0; i < places.size(); ++i) {
        const auto& question = request.questions.emplace_back(PadQuestion{places[i].number(), differences[i].bytes()});
        if (question.type() != request.questions.front().type())
            fail(Errc::bad_input, "the questions on one pad have one width");
        if ((question.place + 1) * question.digits() > request.pad.terms.digits)
            fail(Errc::bad_input, "the pad has no place {}", question.place);
    }
    return request;
}

Digest question_request(const Network& network, const std::vector<Handle>& questions) {
    return typed_digest(service_domain(network), "QuestionRequest(bytes32[] handles)",
                        {chain::AbiValue::list_of(questions)});
}

}  // namespace bioeth::protocol
