#include "coprocessor/compute/result_desk.hpp"

#include "coprocessor/compute/table_cache.hpp"
#include "core/clock.hpp"
#include "core/progress.hpp"
#include "core/reason.hpp"
#include "protocol/attestations.hpp"

namespace bioeth::coprocessor {

using namespace protocol;

Job ResultDesk::job_for(const Handle& handle, const DatasetId& dataset, JobKind kind) const {
    if (dataset.is_zero()) return {handle, dataset, kind};
    if (const auto record = stores_.ledger.record_of(dataset); record.is_dropped)
        fail(Reason::dataset_dropped, describe_time(record.drop_time));
    const auto state = view_.read_dataset(dataset);
    // What was paid for just before the next version came is still answered, while its tables last.
    if (state.version.is_stopped()) fail(Reason::hospital_withdrew);
    return {handle, dataset, kind, state.standing.comes_last};
}

void ResultDesk::check_requester(const Handle& handle, const chain::Signature& signature) const {
    const auto& deployment = view_.deployment;
    const auto signer = chain::recover_signer(result_request(deployment.network, handle), signature);
    if (!signer || !deployment.acl.read("persistAllowed", {handle, *signer}).flag())
        fail(Reason::bad_signature, "request for a result", "an account that may decrypt it");
}

ResultReply ResultDesk::attest_result(const ResultRequest& request, const chain::Signature& signature) const {
    const auto reached = follower_.catch_up();
    const auto release = follower_.release_of(request.handle);
    if (!release || release->block > reached) fail(reached < request.block ? Reason::behind : Reason::not_released);
    view_.contracts.require(release->contract);
    check_requester(request.handle, signature);
    auto kind = JobKind::scan;
    if (view_.table_kinds.contains(release->contract))
        kind = view_.table_kind_of(release->contract).is_summed() ? JobKind::lookup : JobKind::search;
    const auto job = job_for(request.handle, release->dataset, kind);
    ResultReply reply;
    const auto state = await_job(job, [&] {
        reply.ciphertext = stores_.ciphertexts.result(request.handle).value_or(Bytes{});
        return !reply.ciphertext.empty();
    });
    if (state) return {state->steps_done, state->steps};
    reply.signature = signer_.sign(result_attestation(view_.deployment.network, request.handle, reply.ciphertext));
    return reply;
}

SumReply ResultDesk::report_sum(const SumRequest& request) const {
    const auto reached = follower_.catch_up();
    const auto job = Handle::from(request.commitment);
    const auto operation = follower_.operation(job);
    if (!operation || operation->name != kCommitEvent)
        fail(reached < request.block ? Reason::behind : Reason::not_finalized);
    const auto dataset = DatasetId::from(operation->constant);
    const auto finalized = read_finalized(view_, dataset, request.commitment);
    const auto names = view_.names_of_tables(finalized.contract, dataset, finalized.shape);
    const auto state = await_job(job_for(job, dataset, JobKind::sum), [&] {
        return std::ranges::all_of(names, std::bind_front(&SumStore::has, &stores_.sums));
    });
    return state ? SumReply{state->steps_done, state->steps} : SumReply{.ready = true};
}

std::optional<JobState> ResultDesk::await_job(const Job& job, const std::function<bool()>& is_done) const {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds{3};
    while (true) {
        const auto news = stores_.database->news();
        if (is_done()) return std::nullopt;
        const auto state = stores_.jobs.request(job);
        const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - std::chrono::steady_clock::now());
        if (left.count() <= 0) return state;
        stores_.database->wait_for_news(news, left);
    }
}

}  // namespace bioeth::coprocessor
