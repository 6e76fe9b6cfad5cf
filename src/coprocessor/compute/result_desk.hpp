#pragma once

#include "coprocessor/follow/chain_view.hpp"
#include "coprocessor/follow/follower.hpp"
#include "coprocessor/store/stores.hpp"

namespace bioeth::coprocessor {

/// Queues the work that clients wait for, and signs its results. Safe to share among threads.
class ResultDesk {
public:
    ResultDesk(const ChainView& view, Stores& stores, Follower& follower, const chain::SigningKey& signer)
        : view_{view}, stores_{stores}, follower_{follower}, signer_{signer} {}

    /// Starts the work if the chain has released the handle, and waits a few seconds for it.
    [[nodiscard]] protocol::ResultReply attest_result(const protocol::ResultRequest& request,
                                                      const chain::Signature& signature) const;
    /// Likewise for the summing or converting of a finalized dataset's tables. Nothing is signed.
    [[nodiscard]] protocol::SumReply report_sum(const protocol::SumRequest& request) const;

private:
    /// Releases are public, so anyone could otherwise have all old results computed again, ahead of new ones.
    void check_requester(const protocol::Handle& handle, const chain::Signature& signature) const;
    /// Refuses a dataset that has been dropped.
    [[nodiscard]] Job job_for(const protocol::Handle& handle, const protocol::DatasetId& dataset, JobKind kind) const;
    /// How far the job has come after a few seconds, or nothing as soon as it is done.
    [[nodiscard]] std::optional<JobState> await_job(const Job& job, const std::function<bool()>& is_done) const;

    const ChainView& view_;
    Stores& stores_;
    Follower& follower_;
    const chain::SigningKey& signer_;
};

}  // namespace bioeth::coprocessor
