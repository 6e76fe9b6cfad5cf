#include "coprocessor/intake/question_desk.hpp"

#include "coprocessor/follow/contributions.hpp"
#include "core/reason.hpp"
#include "protocol/attestations.hpp"

namespace bioeth::coprocessor {

using namespace protocol;

Digest QuestionDesk::commitment_for(const QuestionRequest& request) const {
    const auto& terms = request.pad.terms;
    view_.contracts.require(terms.contract);
    const auto kind = view_.table_kinds.find(terms.contract);
    if (kind == view_.table_kinds.end()) fail(Reason::pad_refused, "only a lookup in tables takes one, and no scan");
    if (request.questions.front().type() != kind->second->question)
        fail(Errc::bad_input, "a question to this dataset has {} bits", bits_of(kind->second->question));
    const auto commitment = view_.deployment.table_shape(terms.contract, terms.dataset).commitment;
    if (commitment.is_zero()) fail(Reason::not_finalized);
    return commitment;
}

TakenQuestions QuestionDesk::take(const QuestionRequest& request, const Caller& caller) const {
    const auto& deployment = view_.deployment;
    const auto& network = deployment.network;
    const auto& terms = request.pad.terms;
    const auto pad = request.pad.handle(network, view_.key_set);
    const auto handles = request.handles(network, pad);
    // Anyone can have a pad made in another's name, or send on one that they have seen.
    if (chain::recover_signer(question_request(network, handles), caller.signature) != terms.account)
        fail(Reason::bad_signature, "question", checksummed(terms.account));
    const auto commitment = commitment_for(request);

    pads_.check_new(request.pad);

    const auto dataset = view_.read_dataset(terms.dataset);
    if (dataset.beacon != terms.contract) fail(Reason::not_table_owner, checksummed(terms.contract));
    dataset.require_open_to_questions();
    require_agreed_roster(contributions_to(view_, stores_, dataset), dataset);
    // A guest can name researchers of its own, so its grants count for nothing here.
    const bool is_vouched_for =
        !dataset.standing.is_guest &&
        deployment.registries.of(dataset.version).read("isGranted", {dataset.id, terms.account}).flag();
    const bool is_kept = is_vouched_for && stores_.inputs.has_room_for_pad_of(terms.account);
    stores_.inputs.put_questions(pad, handles, request, is_kept ? std::nullopt : std::optional{caller.peer});

    Bytes signatures;
    for (const auto& index : handles) {
        const auto answer = answer_handle(network, terms.contract, terms.dataset, commitment, index);
        append(signatures, signer_.sign(input_attestation(network, request.context(), {index, answer})));
    }
    return {dataset, commitment, handles, is_vouched_for, std::move(signatures)};
}

}  // namespace bioeth::coprocessor
