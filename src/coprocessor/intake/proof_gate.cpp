#include "coprocessor/intake/proof_gate.hpp"

#include <thread>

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

/// Runs `work`, and then `finish` whether it threw or not.
void run_then(const std::function<void()>& work, const std::function<void()>& finish) {
    try {
        work();
    } catch (...) {
        finish();
        throw;
    }
    finish();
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

void Lane::run(const std::string& peer, const std::function<void()>& work) {
    {
        std::unique_lock lock{mutex_};
        if (waiting_[peer] == kMostWaitingPerPeer) service::refuse_for_rate("proofs at once");
        ++waiting_[peer];
        const auto ticket = next_ticket_++;
        moved_.wait(lock, [&] { return serving_ == ticket; });
    }
    run_then(work, [&] {
        const std::lock_guard lock{mutex_};
        if (--waiting_[peer] == 0) waiting_.erase(peer);
        ++serving_;
        moved_.notify_all();
    });
}

ProofGate::ProofGate(unsigned bad_proofs_per_minute)
    : strangers_failures_{per_minute(bad_proofs_per_minute)},
      members_failures_{per_minute(kMembersAllowance * bad_proofs_per_minute)} {}

void ProofGate::check_upload(const std::string& peer, const Standing& standing, const std::function<void()>& check) {
    if (!standing.comes_last) return count_failures(members_failures_, peer, check);
    uploads_.run(peer, [&] { count_failures(strangers_failures_, peer, [&] { fhe::run_in_background(check); }); });
}

void ProofGate::check_input(const std::string& peer, bool vouched, const std::function<void()>& check) {
    if (vouched) return count_failures(members_failures_, peer, check);
    // The library verifies on threads of its own, whose priority is not ours to lower. So the lane rests instead.
    const auto rested = [&] {
        std::this_thread::sleep_until(inputs_rest_until_);
        const auto start = Clock::now();
        run_then(check, [&] { inputs_rest_until_ = Clock::now() + kRestPerWork * (Clock::now() - start); });
    };
    inputs_.run(peer, [&] { count_failures(strangers_failures_, peer, rested); });
}

}  // namespace bioeth::coprocessor
