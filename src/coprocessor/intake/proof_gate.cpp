#include "coprocessor/intake/proof_gate.hpp"

#include "core/reason.hpp"
#include "fhe/arithmetic/parallel.hpp"
#include "service/service.hpp"

namespace bioeth::coprocessor {
namespace {

using Clock = std::chrono::steady_clock;

constexpr unsigned kMostWaitingPerPeer = 4;
constexpr int kRestPerWork = 3;
constexpr unsigned kMembersAllowance = 5;

service::RateLimiter per_minute(unsigned times) {
    return {Clock::duration{std::chrono::minutes{1}} / times, times};
}

void count_failures(service::RateLimiter& failures, const std::string& peer, const std::function<void()>& check) {
    if (failures.is_spent(peer)) throw http::StatusError{429, error_for(Reason::too_many_bad_proofs)};
    try {
        check();
    } catch (const Error& error) {
        if (error.reason() == Reason::bad_proof || error.reason() == Reason::not_a_dictionary) failures.charge(peer);
        throw;
    }
}

}  // namespace

ProofGate::ProofGate(unsigned bad_proofs_per_minute)
    : strangers_failures_{per_minute(bad_proofs_per_minute)},
      members_failures_{per_minute(kMembersAllowance * bad_proofs_per_minute)},
      uploads_{"proofs", kMostWaitingPerPeer},
      // The library verifies inputs on threads of its own, whose priority is not ours to lower. So this lane rests.
      inputs_{"proofs", kMostWaitingPerPeer, kRestPerWork} {}

void ProofGate::check_upload(const std::string& peer, const Standing& standing, const std::function<void()>& check) {
    if (!standing.comes_last) return count_failures(members_failures_, peer, check);
    uploads_.run(peer, [&] { count_failures(strangers_failures_, peer, [&] { fhe::run_in_background(check); }); });
}

void ProofGate::check_input(const std::string& peer, bool vouched, const std::function<void()>& check) {
    if (vouched) return count_failures(members_failures_, peer, check);
    inputs_.run(peer, [&] { count_failures(strangers_failures_, peer, check); });
}

}  // namespace bioeth::coprocessor
