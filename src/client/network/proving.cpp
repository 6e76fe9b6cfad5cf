#include "client/network/proving.hpp"

#include "protocol/attestations.hpp"
#include "protocol/routes.hpp"

namespace bioeth::client {
namespace {

using namespace protocol;

std::string signed_path(const Session& session, std::string_view route, const Handle& first) {
    return fmt::format("{}?{}", route, session.sender().key().sign(input_request(session.network(), first)).hex());
}

std::vector<Handle> handles_of(const Network& network, const QuestionRequest& request) {
    const auto& [context, proven] = request.input;
    return question_handles(network, input_handles(network, context, proven.list), request.difference);
}

}  // namespace

InputRequest prove_inputs(const Session& session, const chain::Address& contract, const DatasetId& dataset,
                          const std::vector<Bytes>& values, bool lookup) {
    InputContext context{contract, session.address(), dataset, lookup};
    std::vector<fhe::Word> digits;
    for (const auto& value : values) {
        context.types.push_back(type_with_bits(8 * value.size()));
        for (auto byte = value.rbegin(); byte != value.rend(); ++byte) {
            for (unsigned shift = 0; shift < 8; shift += fhe::kDigitBits) digits.push_back(*byte >> shift & 3U);
        }
    }
    const auto& keys = session.keys();
    return {context,
            keys.crs(context.proof_shape()).encrypt(keys.key(), digits, input_binding(session.network(), context))};
}

AttestedInputs attest_inputs(const Session& session, const InputRequest& request) {
    const auto handles = input_handles(session.network(), request.context, request.proven.list);
    const auto signatures =
        session.coprocessors().attest(signed_path(session, kInputsRoute, handles.front()), request.encode(),
                                      input_attestation(session.network(), request.context, handles));
    return {handles, input_proof(handles, signatures)};
}

std::vector<AttestedInputs> attest_questions(const Session& session, const QuestionRequest& request) {
    const auto& network = session.network();
    const auto& context = request.input.context;
    const auto commitment = session.chain().table_shape(context.contract, context.dataset).commitment;
    std::vector<AttestedInputs> questions;
    std::vector<Digest> digests;
    for (const auto& index : handles_of(network, request)) {
        questions.push_back({{index, answer_handle(network, context.contract, context.dataset, commitment, index)}});
        digests.push_back(input_attestation(network, context, questions.back().handles));
    }
    const auto signatures =
        session.coprocessors().attest_each(questions_path(session, request), request.encode(), digests);
    for (std::size_t i = 0; i < questions.size(); ++i)
        questions[i].proof = input_proof(questions[i].handles, signatures[i]);
    return questions;
}

void announce_pad(const Session& session, const InputRequest& pad) {
    const auto handle = input_handles(session.network(), pad.context, pad.proven.list).front();
    session.coprocessors().deliver("POST", signed_path(session, kPadsRoute, handle), pad.encode());
}

std::string questions_path(const Session& session, const QuestionRequest& request) {
    return signed_path(session, kQuestionsRoute, handles_of(session.network(), request).front());
}

}  // namespace bioeth::client
