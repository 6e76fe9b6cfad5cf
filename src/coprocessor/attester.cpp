#include "coprocessor/attester.hpp"

#include "coprocessor/table_cache.hpp"
#include "core/clock.hpp"
#include "core/progress.hpp"
#include "core/reason.hpp"
#include "protocol/attestations.hpp"

namespace bioeth::coprocessor {

using namespace protocol;

Attester::Attester(Resources& resources, const PublicKeys& keys, Uploads& uploads, const chain::SigningKey& signer)
    : resources_{resources}, network_{resources.deployment.network}, keys_{keys}, uploads_{uploads}, signer_{signer} {
    if (std::ranges::count(resources_.deployment.coprocessor_quorum().signers, signer_.address()) == 0) {
        fail(Errc::bad_input, "{} is not a coprocessor of this network", checksummed(signer_.address()));
    }
}

bool Attester::admit_sender(const InputRequest& request, const DatasetState& dataset) const {
    const auto& context = request.context;
    const auto& registry = resources_.deployment.registry;
    const bool is_entry = dataset.stage < Stage::finalized;
    if (is_entry) resources_.ledger.check_room(dataset.standing, request.proven.list.bytes().size());
    if (dataset.standing.comes_last || dataset.beacon != context.contract) return false;
    return is_entry ? registry.read("getContributor", {dataset.id, context.user})["approved"].flag()
                    : registry.read("isGranted", {dataset.id, context.user}).flag();
}

chain::Signature Attester::attest_inputs(const InputRequest& request, const std::string& peer,
                                         const std::optional<chain::Signature>& signature) const {
    const auto& context = request.context;
    const auto& proven = request.proven;
    const auto inputs = input_handles(network_, context, proven.list);
    auto attested = inputs;
    if (context.lookup) {
        const auto question = resources_.table_kind_of(context.contract).question;
        if (context.types != std::vector{question})
            fail(Errc::bad_input, "an index is one value of {} bits", bits_of(question));
        const auto commitment = resources_.deployment.table_shape(context.contract, context.dataset).commitment;
        if (commitment.is_zero()) fail(Reason::not_finalized);
        attested.push_back(answer_handle(network_, context.contract, context.dataset, commitment, inputs.front()));
    }
    resources_.contracts.require(context.contract);
    // An operator's own contract has no dataset in the registry.
    const auto dataset = resources_.options.policy.contracts.contains(context.contract)
                             ? std::nullopt
                             : std::optional{resources_.read_dataset(context.dataset)};
    // Anyone can make a proof in another's name, so a grant counts only with a signature.
    const bool vouched = dataset && admit_sender(request, *dataset) && signature &&
                         chain::recover_signer(input_request(network_, inputs.front()), *signature) == context.user;
    resources_.gate.check_input(peer, vouched, [&] {
        if (!keys_.crs(context.proof_shape()).verify(keys_.key(), proven, input_binding(network_, context)))
            fail(Reason::bad_proof, "the input's proof", "sender, contract and dataset");
    });
    // A guest can name senders of its own, so its inputs are never safe from making room.
    const bool is_kept = vouched && !dataset->standing.is_guest;
    resources_.inputs.put(inputs, request, is_kept ? std::nullopt : std::optional{peer});
    return signer_.sign(input_attestation(network_, context, attested));
}

chain::Signature Attester::attest_table(const TableRequest& request) const {
    const auto& [owner, rows, signature] = request;
    const auto table = table_digest(network_, owner, rows);
    (void)resources_.table_kind_of(owner.contract);
    check_signed_by(owner.contributor, table_upload(network_, owner, table), signature);
    uploads_.seal({owner, table, rows});
    return signer_.sign(table_attestation(network_, owner, table));
}

Job Attester::job_for(const Handle& handle, const DatasetId& dataset, JobKind kind) const {
    if (dataset.is_zero()) return {handle, dataset, kind};
    if (const auto record = resources_.ledger.record_of(dataset); record.is_dropped)
        fail(Reason::dataset_dropped, describe_time(record.drop_time));
    return {handle, dataset, kind, resources_.standing_of(dataset).comes_last};
}

bool Attester::may_be_replay(const Handle& handle, const Release& release,
                             const std::optional<chain::Signature>& signature) const {
    constexpr std::uint64_t kFreshSeconds = 3600;
    const auto& deployment = resources_.deployment;
    const auto signer = signature ? chain::recover_signer(result_request(network_, handle), *signature) : std::nullopt;
    if (signer && deployment.acl.read("persistAllowed", {handle, *signer}).flag()) return false;
    const auto now = std::max(unix_time(), deployment.rpc.recent_block().timestamp);
    return deployment.rpc.recent_block(release.block).timestamp + kFreshSeconds < now;
}

ResultReply Attester::attest_result(const ResultRequest& request,
                                    const std::optional<chain::Signature>& signature) const {
    const auto reached = resources_.follower.catch_up();
    const auto release = resources_.follower.release_of(request.handle);
    if (!release || release->block > reached) fail(reached < request.block ? Reason::behind : Reason::not_released);
    resources_.contracts.require(release->contract);
    auto kind = JobKind::scan;
    if (resources_.table_kinds.contains(release->contract))
        kind = resources_.table_kind_of(release->contract).is_summed ? JobKind::lookup : JobKind::search;
    auto job = job_for(request.handle, release->dataset, kind);
    job.comes_last = job.comes_last || may_be_replay(request.handle, *release, signature);
    ResultReply reply;
    const auto state = await_job(job, [&] {
        reply.ciphertext = resources_.store.result(request.handle).value_or(Bytes{});
        return !reply.ciphertext.empty();
    });
    if (state) return {state->steps_done, state->steps};
    reply.signature = signer_.sign(result_attestation(network_, request.handle, reply.ciphertext));
    return reply;
}

SumReply Attester::report_sum(const SumRequest& request) const {
    const auto reached = resources_.follower.catch_up();
    const auto job = Handle::from(request.commitment);
    const auto operation = resources_.follower.operation(job);
    if (!operation || operation->name != kCommitEvent)
        fail(reached < request.block ? Reason::behind : Reason::not_finalized);
    const auto dataset = DatasetId::from(operation->constant);
    const auto finalized = read_finalized(resources_, dataset, request.commitment);
    const auto state = await_job(job_for(job, dataset, JobKind::sum),
                                 [&] { return !resources_.lacks_sum(finalized.contract, finalized.shape); });
    return state ? SumReply{state->steps_done, state->steps} : SumReply{.ready = true};
}

std::optional<JobState> Attester::await_job(const Job& job, const std::function<bool()>& is_done) const {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds{3};
    while (true) {
        const auto news = resources_.database->news();
        if (is_done()) return std::nullopt;
        const auto state = resources_.jobs.request(job);
        const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - std::chrono::steady_clock::now());
        if (left.count() <= 0) return state;
        resources_.database->wait_for_news(news, left);
    }
}

}  // namespace bioeth::coprocessor
