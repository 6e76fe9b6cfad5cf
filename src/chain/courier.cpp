#include "chain/courier.hpp"

#include <thread>

#include "chain/node_error.hpp"
#include "core/hash.hpp"
#include "core/progress.hpp"
#include "core/reason.hpp"

namespace bioeth::chain {
namespace {

using std::chrono::milliseconds;

/// How long the node may be down, and how long a transaction may go unmined.
constexpr double kOutageSeconds = 15;
constexpr double kUnminedSeconds = 600;
/// A transaction is stuck once so many blocks have passed it by, and after a minute on a chain that makes none.
constexpr std::uint64_t kStuckBlocks = 3;
constexpr double kStuckAtLeastSeconds = 2;
constexpr double kStuckAtMostSeconds = 60;
/// Raising stops at this many times the going priority fee, or Besu's default minimum if that is more.
constexpr std::uint64_t kMostOverbid = 10;
constexpr std::uint64_t kLeastGoingFee = 1000;

/// Nodes take a replacement only if both its fees are a tenth higher.
std::uint64_t raised(std::uint64_t fee) {
    return fee + fee / 2 + 1;
}

/// Short enough to see a block soon after it comes, and longer on a chain that takes its time.
milliseconds longest_pause(const Stopwatch& waited) {
    constexpr double kShareOfWait = 0.025;
    return milliseconds{static_cast<int>(1000 * std::clamp(kShareOfWait * waited.seconds(), 0.1, 1.0))};
}

/// Repeats `step`, with growing pauses, until it is true. It rides out a short outage of the node.
void persist(const std::function<bool()>& step) {
    const Stopwatch waited;
    Stopwatch since_contact;
    for (milliseconds pause{5};; pause = std::min(2 * pause, longest_pause(waited))) {
        try {
            if (step()) return;
            since_contact = {};
        } catch (const NodeRefusal&) {
            throw;
        } catch (const Error& error) {
            if (error.code() != Errc::unreachable || since_contact.seconds() > kOutageSeconds) throw;
        }
        std::this_thread::sleep_for(pause);
    }
}

}  // namespace

Courier::Fees Courier::going_fees() const {
    const auto base = rpc_.recent_block().base_fee;
    // A node's minimum shows only in its gas price, as Besu's does when the base fee is near zero.
    const auto price = rpc_.gas_price();
    const auto priority = std::max(rpc_.priority_fee(), price - std::min(price, base));
    return {priority, priority + 4 * base};
}

bool Courier::may_raise(const Fees& going) const {
    const auto& last = slip_.transaction;
    return raised(last.priority_fee) <= kMostOverbid * std::max(going.priority, kLeastGoingFee) ||
           last.max_fee < going.most / 2;
}

void Courier::sign_above_last(const Fees& going) {
    auto& transaction = slip_.transaction;
    const bool is_first = slip_.hashes.empty();
    transaction.priority_fee = std::max(going.priority, is_first ? 0 : raised(transaction.priority_fee));
    transaction.max_fee = std::max({going.most, transaction.priority_fee, is_first ? 0 : raised(transaction.max_fee)});
    sign();
}

void Courier::sign() {
    signed_ = slip_.transaction.signed_by(key_);
    if (std::ranges::count(slip_.hashes, keccak256(signed_)) == 0) slip_.hashes.push_back(keccak256(signed_));
    slip_.save();
    if (on_signed_) on_signed_({slip_.transaction.nonce, slip_.hashes});
}

bool Courier::sign_under_cap() {
    // geth's default for gas limit times fee.
    constexpr std::uint64_t kEther = 1'000'000'000'000'000'000;
    auto& transaction = slip_.transaction;
    const auto cap = kEther / transaction.gas;
    if (transaction.max_fee <= cap || cap < transaction.priority_fee + rpc_.recent_block().base_fee) return false;
    transaction.max_fee = cap;
    sign();
    return true;
}

void Courier::broadcast() {
    const Stopwatch stopwatch;
    for (bool is_capped = false;;) {
        try {
            return rpc_.send_raw(signed_);
        } catch (const NodeRefusal& refusal) {
            // Perhaps by this very transaction, which await() finds out.
            if (refusal.objection == Objection::nonce_used) return;
            if (refusal.objection == Objection::too_dear && !std::exchange(is_capped, true) && sign_under_cap())
                continue;
            // An account that is delegated by EIP-7702 may have only one transaction waiting.
            if (refusal.objection == Objection::earlier_in_flight && stopwatch.seconds() < kUnminedSeconds) {
                std::this_thread::sleep_for(milliseconds{500});
                continue;
            }
            const bool outbids_itself = refusal.objection == Objection::nonce_taken && slip_.hashes.size() > 1;
            if (refusal.objection != Objection::too_cheap && !outbids_itself) throw;
            const auto going = going_fees();
            if (!may_raise(going)) throw;
            sign_above_last(going);
        }
    }
}

void Courier::dispatch() {
    if (const auto going = going_fees(); slip_.hashes.empty() || may_raise(going)) {
        sign_above_last(going);
    } else {
        sign();
    }
    persist([&] {
        broadcast();
        return true;
    });
}

void Courier::urge(bool is_stuck) try {
    // It only watches a transaction that it has not dispatched.
    if (signed_.empty()) return;
    if (const auto going = is_stuck ? std::optional{going_fees()} : std::nullopt; going && may_raise(*going)) {
        sign_above_last(*going);
    } else if (rpc_.knows_transaction(slip_.hashes.back())) {
        return;
    }
    broadcast();
} catch (const NodeRefusal&) {
    // An earlier form may still be mined.
} catch (const Error& error) {
    if (error.reason() != Reason::no_funds) throw;
}

std::optional<Receipt> Courier::receipt() const {
    for (auto hash = slip_.hashes.rbegin(); hash != slip_.hashes.rend(); ++hash) {
        if (auto found = rpc_.receipt(*hash)) return found;
    }
    return std::nullopt;
}

std::optional<Receipt> Courier::await(std::uint64_t confirmations) {
    std::optional<Receipt> mined;
    Stopwatch unmined;
    std::optional<Stopwatch> since_used;
    Stopwatch since_raise;
    BlockNumber raised_at;
    std::uint64_t head = 0;
    bool has_run_out = false;
    const Stopwatch since_start;
    double next_look = 0;
    persist([&] {
        // Little can change between blocks, so there it looks ever more rarely, and asks only for the head.
        if (since_start.seconds() < next_look && rpc_.block_number() == head) return false;
        next_look = since_start.seconds() + std::min(since_start.seconds(), 1.0);
        // A node that lags may not have the receipt yet, so only one that is missing after that time counts.
        const bool is_overdue = since_used && since_used->seconds() > kLongestLagSeconds;
        mined = receipt();
        if (mined && confirmations == 0) return true;
        const auto earlier_head = std::exchange(head, rpc_.block_number());
        if (mined && head >= mined->block + confirmations) return true;
        if (mined && head != earlier_head) unmined = {};
        has_run_out = unmined.seconds() > kUnminedSeconds;
        const auto next_nonce = rpc_.nonce(key_.address(), false);
        if (!mined && next_nonce > slip_.transaction.nonce) {
            if (!since_used) since_used.emplace();
            return is_overdue;
        }
        since_used.reset();
        if (mined || has_run_out) return has_run_out;

        // Waiting behind the account's earlier transactions is no sign that the fee is too low.
        if (next_nonce < slip_.transaction.nonce) {
            since_raise = {};
            raised_at.reset();
        }
        raised_at = raised_at.value_or(head);
        const auto waited = since_raise.seconds();
        const bool is_stuck = waited > (head >= *raised_at + kStuckBlocks ? kStuckAtLeastSeconds : kStuckAtMostSeconds);
        if (is_stuck) {
            since_raise = {};
            raised_at.reset();
        }
        urge(is_stuck);
        return false;
    });
    if (has_run_out)
        fail(Errc::unreachable, "the chain has not confirmed it in {}", describe_duration(kUnminedSeconds));
    return mined;
}

}  // namespace bioeth::chain
