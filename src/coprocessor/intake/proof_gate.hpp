#pragma once

#include <functional>

#include "coprocessor/store/policy.hpp"
#include "service/lane.hpp"
#include "service/rate_limiter.hpp"

namespace bioeth::coprocessor {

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
    service::Lane uploads_;
    service::Lane inputs_;
};

}  // namespace bioeth::coprocessor
