#pragma once

#include <condition_variable>
#include <functional>

#include "coprocessor/store/policy.hpp"
#include "service/rate_limiter.hpp"

namespace bioeth::coprocessor {

/// Runs work one piece at a time, in order of arrival. A peer may have only a few pieces waiting, so peers take turns.
class Lane {
public:
    void run(const std::string& peer, const std::function<void()>& work);

private:
    std::mutex mutex_;
    std::condition_variable moved_;
    std::map<std::string, unsigned> waiting_;
    std::uint64_t next_ticket_ = 0;
    std::uint64_t serving_ = 0;
};

/// Checking what clients send takes far longer than sending it, so this decides whose checks run when. A check that
/// finds a bad proof or dictionary counts against its peer. Safe to share among threads.
class ProofGate {
public:
    static constexpr unsigned kBadProofsPerMinute = 20;

    explicit ProofGate(unsigned bad_proofs_per_minute);

    /// For what a contributor has signed, or a file that a dataset names.
    void check_upload(const std::string& peer, const Standing& standing, const std::function<void()>& check);
    /// An input that is not `vouched` for shares a quarter of the time with all such inputs.
    void check_input(const std::string& peer, bool vouched, const std::function<void()>& check);

private:
    service::RateLimiter strangers_failures_;
    /// Of those whom a coordinator has named, and can remove. A stranger at their address cannot spend these.
    service::RateLimiter members_failures_;
    Lane uploads_;
    Lane inputs_;
    /// Used only within `inputs_`.
    std::chrono::steady_clock::time_point inputs_rest_until_;
};

}  // namespace bioeth::coprocessor
