#include "client/network/proving.hpp"

#include "protocol/attestations.hpp"
#include "protocol/routes.hpp"

namespace bioeth::client {
namespace {

using namespace protocol;

std::string signed_path(const Session& session, std::string_view route, const Digest& request) {
    return fmt::format("{}?{}", route, session.sender().key().sign(request).hex());
}

std::vector<Handle> handles_of(const Session& session, const QuestionRequest& request) {
    return request.handles(session.network(), request.pad.handle(session.network(), session.key_set()));
}

}  // namespace

InputRequest prove_inputs(const Session& session, const chain::Address& contract, const DatasetId& dataset,
                          const std::vector<Bytes>& values) {
    InputContext context{contract, session.address(), dataset};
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
    const auto signatures = session.coprocessors().attest(
        signed_path(session, kInputsRoute, input_request(session.network(), handles.front())), request.encode(),
        input_attestation(session.network(), request.context, handles));
    return {handles, input_proof(handles, signatures)};
}

QuestionRequest pad_questions(const Session& session, const Epoch& epoch, const chain::Address& contract,
                              const DatasetId& dataset, std::span<const Bytes> questions) {
    const PadTerms terms{.contract = contract,
                         .dataset = dataset,
                         .account = session.address(),
                         .digits = questions.size() * fhe::digits_for(8 * questions.front().size())};
    return session.key_parties_of(epoch).pad(terms, session.key_set(), session.keys().key()).spend(questions);
}

std::vector<AttestedInputs> attest_questions(const Session& session, const QuestionRequest& request) {
    const auto& network = session.network();
    const auto context = request.context();
    const auto commitment = session.chain().table_shape(context.contract, context.dataset).commitment;
    std::vector<AttestedInputs> questions;
    std::vector<Digest> digests;
    for (const auto& index : handles_of(session, request)) {
        questions.push_back({{index, answer_handle(network, context.contract, context.dataset, commitment, index)}});
        digests.push_back(input_attestation(network, context, questions.back().handles));
    }
    const auto signatures =
        session.coprocessors().attest_each(questions_path(session, request), request.encode(), digests);
    for (std::size_t i = 0; i < questions.size(); ++i)
        questions[i].proof = input_proof(questions[i].handles, signatures[i]);
    return questions;
}

std::string questions_path(const Session& session, const QuestionRequest& request) {
    return signed_path(session, kQuestionsRoute, question_request(session.network(), handles_of(session, request)));
}

}  // namespace bioeth::client
