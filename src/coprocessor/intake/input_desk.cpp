#include "coprocessor/intake/input_desk.hpp"

#include "coprocessor/follow/contributions.hpp"
#include "core/progress.hpp"
#include "core/reason.hpp"
#include "protocol/attestations.hpp"
#include "protocol/routes.hpp"

namespace bioeth::coprocessor {

using namespace protocol;

Digest InputDesk::commitment_for(const InputContext& context, std::size_t most_questions) const {
    const auto question = view_.table_kind_of(context.contract).question;
    if (context.types.size() > most_questions || context.types != std::vector(context.types.size(), question))
        fail(Errc::bad_input, "an index is one value of {} bits", bits_of(question));
    const auto commitment = view_.deployment.table_shape(context.contract, context.dataset).commitment;
    if (commitment.is_zero()) fail(Reason::not_finalized);
    return commitment;
}

void InputDesk::require_pads(const InputContext& context) const {
    const auto kind = view_.table_kinds.find(context.contract);
    if (!context.lookup || kind == view_.table_kinds.end() || !kind->second->takes_pads)
        fail(Reason::pad_refused, "only a packed lookup takes a difference");
}

void InputDesk::check_sender(const InputContext& context, const Handle& handle, const Caller& caller) const {
    if (chain::recover_signer(input_request(network_, handle), caller.signature) != context.user)
        fail(Reason::bad_signature, "input", checksummed(context.user));
}

bool InputDesk::admit_sender(const InputRequest& request, const DatasetState& dataset) const {
    const auto& context = request.context;
    const auto& registry = view_.deployment.registry;
    const bool is_entry = dataset.stage < Stage::finalized;
    if (is_entry) stores_.ledger.check_room(dataset.standing, request.proven.list.bytes().size());
    if (dataset.standing.comes_last || dataset.beacon != context.contract) return false;
    return is_entry ? registry.read("getContributor", {dataset.id, context.user})["approved"].flag()
                    : registry.read("isGranted", {dataset.id, context.user}).flag();
}

bool InputDesk::take(const InputRequest& request, const std::vector<Handle>& handles, const std::string& peer) const {
    const auto& context = request.context;
    view_.contracts.require(context.contract);
    // An operator's own contract has no dataset in the registry.
    const auto dataset = view_.policy.contracts.contains(context.contract)
                             ? std::nullopt
                             : std::optional{view_.read_dataset(context.dataset)};
    const bool vouched = dataset && admit_sender(request, *dataset);
    gate_.check_input(peer, vouched, [&] {
        const Stopwatch stopwatch;
        if (!keys_.crs(context.proof_shape()).verify(keys_.key(), request.proven, input_binding(network_, context)))
            fail(Reason::bad_proof, "the input's proof", "sender, contract and dataset");
        if (context.lookup) metrics_.time_step("verify", stopwatch.seconds());
    });
    if (dataset && dataset->stage == Stage::finalized && dataset->beacon == context.contract)
        require_agreed_roster(contributions_to(view_, stores_, *dataset), *dataset);
    // A guest can name senders of its own, so its inputs are never safe from making room.
    const bool is_kept = vouched && !dataset->standing.is_guest;
    stores_.inputs.put(handles, request, is_kept ? std::nullopt : std::optional{peer});
    return is_kept;
}

bool InputDesk::holds(const Handle& id, const fhe::CompactList& list) const {
    return stores_.inputs.find(id) && stores_.inputs.list(id).words == list.words;
}

chain::Signature InputDesk::attest_inputs(const InputRequest& request, const Caller& caller) const {
    const auto& context = request.context;
    if (context.lookup) fail(Errc::bad_input, "a question goes to {}; upgrade bioeth", kQuestionsRoute);
    const auto inputs = input_handles(network_, context, request.proven.list);
    check_sender(context, inputs.front(), caller);
    take(request, inputs, caller.peer);
    return signer_.sign(input_attestation(network_, context, inputs));
}

Bytes InputDesk::attest_questions(const QuestionRequest& request, const Caller& caller) const {
    const auto& [context, proven] = request.input;
    const bool uses_pad = !request.difference.empty();
    if (uses_pad) require_pads(context);
    const auto commitment = commitment_for(context, context.types.size());
    const auto inputs = input_handles(network_, context, proven.list);
    const auto& list = inputs.front();
    const auto questions = question_handles(network_, inputs, request.difference);
    check_sender(context, questions.front(), caller);

    if (!uses_pad || !holds(list, proven.list)) take(request.input, inputs, caller.peer);
    stores_.inputs.put_questions(list, questions, request.difference, false);
    Bytes signatures;
    for (const auto& index : questions) {
        const auto answer = answer_handle(network_, context.contract, context.dataset, commitment, index);
        append(signatures, signer_.sign(input_attestation(network_, context, {index, answer})));
    }
    return signatures;
}

bool InputDesk::take_pad(const InputRequest& request, const Caller& caller) const {
    const auto& context = request.context;
    require_pads(context);
    (void)commitment_for(context, 1);
    const auto inputs = input_handles(network_, context, request.proven.list);
    check_sender(context, inputs.front(), caller);
    return take(request, inputs, caller.peer);
}

}  // namespace bioeth::coprocessor
