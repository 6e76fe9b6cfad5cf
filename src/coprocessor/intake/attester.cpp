#include "coprocessor/intake/attester.hpp"

#include "coprocessor/compute/table_cache.hpp"
#include "core/clock.hpp"
#include "core/progress.hpp"
#include "core/reason.hpp"
#include "protocol/attestations.hpp"

namespace bioeth::coprocessor {

using namespace protocol;

Attester::Attester(Resources& resources, Uploads& uploads, const chain::SigningKey& signer)
    : resources_{resources}, network_{resources.deployment.network}, uploads_{uploads}, signer_{signer} {
    if (std::ranges::count(resources_.deployment.coprocessor_quorum().signers, signer_.address()) == 0) {
        fail(Errc::bad_input, "{} is not a coprocessor of this network", checksummed(signer_.address()));
    }
}

chain::Signature Attester::attest_table(const TableRequest& request) const {
    const auto& [owner, rows, signature] = request;
    const auto table = table_digest(network_, owner, rows);
    (void)resources_.table_kind_of(owner.contract);
    check_signed_by(owner.contributor, table_upload(network_, owner, table), signature);
    uploads_.seal({owner, table, rows});
    return signer_.sign(table_attestation(network_, owner, table));
}

Bytes Attester::attest_roster(const SeenRoster& seen) const {
    const auto& owner = seen.owner;
    check_signed_by(owner.contributor, seen.digest(network_), seen.signature);
    resources_.deployment.check_may_upload(owner.dataset, owner.contributor);
    const auto dataset = resources_.read_dataset(owner.dataset);
    if (dataset.beacon != owner.contract || !resources_.deployment.is_beacon(owner.contract))
        fail(Reason::not_table_owner, checksummed(owner.contract));
    const bool is_table = resources_.table_kinds.contains(owner.contract);
    if (is_table) {
        const auto pieces = resources_.store.sealed_rows(seen.upload);
        if (!pieces || table_digest(network_, owner, *pieces) != seen.upload)
            fail(Reason::upload_incomplete, "this table");
    }
    const auto name = resources_.name_of(seen);
    if (!resources_.rosters.find(name)) {
        resources_.database->transaction([&](Connection& sql) {
            RosterStore::check_room(sql, owner);
            resources_.ledger.reserve(sql, owner.dataset, dataset.standing, name, seen.encode().size());
            RosterStore::put(sql, name, seen);
        });
    }
    return is_table ? to_bytes(signer_.sign(table_attestation(network_, owner, name))) : Bytes{};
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
