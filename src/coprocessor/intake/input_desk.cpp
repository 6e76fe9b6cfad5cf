#include "coprocessor/intake/input_desk.hpp"

#include "coprocessor/follow/contributions.hpp"
#include "core/reason.hpp"
#include "protocol/attestations.hpp"
#include "protocol/routes.hpp"

namespace bioeth::coprocessor {

using namespace protocol;

bool InputDesk::admit_sender(const InputRequest& request, const DatasetState& dataset) const {
    const auto& context = request.context;
    const auto& registry = view_.deployment.registries.of(dataset.version);
    const bool is_entry = dataset.stage < Stage::finalized;
    if (is_entry) stores_.ledger.check_room(dataset.standing, request.proven.list.bytes().size());
    if (dataset.standing.comes_last || dataset.beacon != context.contract) return false;
    return is_entry ? registry.read("getContributor", {dataset.id, context.user})["approved"].flag()
                    : registry.read("isGranted", {dataset.id, context.user}).flag();
}

void InputDesk::take(const InputRequest& request, const std::vector<Handle>& handles, const std::string& peer) const {
    const auto& context = request.context;
    view_.contracts.require(context.contract);
    // An operator's own contract has no dataset in the registry.
    const auto dataset = view_.policy.contracts.contains(context.contract)
                             ? std::nullopt
                             : std::optional{view_.read_dataset(context.dataset)};
    const bool vouched = dataset && admit_sender(request, *dataset);
    gate_.check_input(peer, vouched, [&] {
        if (!keys_.crs(context.proof_shape()).verify(keys_.key(), request.proven, input_binding(network_, context)))
            fail(Reason::bad_proof, "the input's proof", "sender, contract and dataset");
    });
    if (dataset && dataset->stage == Stage::finalized && dataset->beacon == context.contract) {
        dataset->require_open_to_questions();
        require_agreed_roster(contributions_to(view_, stores_, *dataset), *dataset);
    }
    // A guest can name senders of its own, so its inputs are never safe from making room.
    const bool is_kept = vouched && !dataset->standing.is_guest;
    stores_.inputs.put(handles, request, is_kept ? std::nullopt : std::optional{peer});
}

chain::Signature InputDesk::attest_inputs(const InputRequest& request, const Caller& caller) const {
    const auto& context = request.context;
    if (context.lookup) fail(Errc::bad_input, "a question goes to {}; upgrade bioeth", kQuestionsRoute);
    const auto inputs = input_handles(network_, context, request.proven.list);
    // Anyone can make a proof in another's name, or send on one that they have seen.
    if (chain::recover_signer(input_request(network_, inputs.front()), caller.signature) != context.user)
        fail(Reason::bad_signature, "input", checksummed(context.user));
    take(request, inputs, caller.peer);
    return signer_.sign(input_attestation(network_, context, inputs));
}

}  // namespace bioeth::coprocessor
