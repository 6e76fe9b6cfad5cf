#pragma once

#include "coprocessor/intake/uploads.hpp"
#include "protocol/public_keys.hpp"

namespace bioeth::coprocessor {

/// Decides which tables and results a coprocessor signs. Safe to share among threads.
class Attester {
public:
    Attester(Resources& resources, Uploads& uploads, const chain::SigningKey& signer);

    [[nodiscard]] chain::Signature attest_table(const protocol::TableRequest& request) const;
    /// Keeps the roster. For a table, which must be sealed, it gives the signature that the contract takes.
    [[nodiscard]] Bytes attest_roster(const protocol::SeenRoster& seen) const;
    /// Starts the work if the chain has released the handle, and waits a few seconds for it.
    [[nodiscard]] protocol::ResultReply attest_result(const protocol::ResultRequest& request,
                                                      const std::optional<chain::Signature>& signature) const;
    /// Likewise for the summing of a finalized dataset's tables. Nothing is signed.
    [[nodiscard]] protocol::SumReply report_sum(const protocol::SumRequest& request) const;

private:
    /// Releases are public, so anyone could have all old results computed again, ahead of new ones.
    [[nodiscard]] bool may_be_replay(const protocol::Handle& handle, const Release& release,
                                     const std::optional<chain::Signature>& signature) const;
    /// Refuses a dataset that has been dropped.
    [[nodiscard]] Job job_for(const protocol::Handle& handle, const protocol::DatasetId& dataset, JobKind kind) const;
    /// How far the job has come after a few seconds, or nothing as soon as it is done.
    [[nodiscard]] std::optional<JobState> await_job(const Job& job, const std::function<bool()>& is_done) const;

    Resources& resources_;
    const protocol::Network& network_;
    Uploads& uploads_;
    const chain::SigningKey& signer_;
};

}  // namespace bioeth::coprocessor
