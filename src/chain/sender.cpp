#include "chain/sender.hpp"

#include "chain/node_error.hpp"
#include "core/clock.hpp"
#include "core/hash.hpp"
#include "core/number.hpp"
#include "core/reason.hpp"
#include "core/text.hpp"

namespace bioeth::chain {
namespace {

constexpr std::string_view kBlockFormat = "bioeth-last-block-v1";

fs::path last_block_path(const fs::path& folder, ChainId chain) {
    return folder / fmt::format("last-block-{}", number_of(chain));
}

/// EIP-7825 caps a transaction's gas. Amsterdam's rules lift that, and only under them is an estimate larger.
constexpr std::uint64_t kMostGas = 1 << 24;
/// State may change before the block: a query may need two new slots, at Amsterdam's price.
constexpr std::uint64_t kSpareGas = 250'000;

Digest hash_of(const Call& call) {
    return Sha256{}.add(call.to.value_or(Address{})).add(call.data).finish();
}

/// A contract that calls another which runs out of gas reverts with no data.
bool may_be_out_of_gas(const Error& error) {
    return error.reason() == Reason::too_much_gas || error.reason() == Reason::reverted;
}

}  // namespace

void expect_own_blocks(const Rpc& rpc, ChainId chain, const fs::path& folder) {
    if (!fs::exists(last_block_path(folder, chain))) return;
    const auto stored = read_file(last_block_path(folder, chain));
    const auto fields = words(text_of(stored));
    if (fields.size() == 3 && fields[0] == kBlockFormat)
        rpc.expect_block(parse_digits(fields[1]).value_or(0), parse_digits(fields[2]).value_or(0));
}

Sender::Sender(Rpc rpc, ChainId chain, SigningKey key, fs::path lock_file, std::uint64_t confirmations)
    : rpc_{std::move(rpc)},
      chain_{chain},
      key_{std::move(key)},
      lock_file_{std::move(lock_file)},
      confirmations_{confirmations} {}

void Sender::note_block(std::uint64_t block) const try {
    rpc_.expect_block(block, unix_time());
    write_file(last_block_path(lock_file_.parent_path(), chain_),
               bytes_of(fmt::format("{} {} {}", kBlockFormat, block, unix_time())));
} catch (const Error&) {
    // The transaction has taken effect, and a full disk must not hide that.
}

std::uint64_t Sender::gas_for(const Call& call, const SendOptions& options) const {
    const auto estimate = options.estimate ? *options.estimate : rpc_.estimate_gas(call, address());
    const auto limit = rpc_.recent_block().gas_limit;
    if (estimate > limit) fail(Reason::too_much_gas, fmt::format("it takes {}, and a block holds {}", estimate, limit));
    return std::min({estimate + estimate / 4 + kSpareGas, limit, estimate <= kMostGas ? kMostGas : limit});
}

Fit Sender::what_fits(std::uint64_t most, const std::function<Call(std::uint64_t)>& call_of) const {
    const auto estimate = [&](const Call& call) -> std::uint64_t {
        try {
            return rpc_.estimate_gas(call, address());
        } catch (const Error& error) {
            if (!may_be_out_of_gas(error)) throw;
            return UINT64_MAX;
        }
    };
    if (most == 1) return {1};
    const auto room = std::min(rpc_.recent_block().gas_limit / 2, kMostGas - kSpareGas);
    for (auto size = most; size > 1;) {
        const auto gas = estimate(call_of(size));
        if (gas <= room) return {size, gas};
        size = gas == UINT64_MAX ? size / 2 : size * room / gas;
    }
    return {1};
}

Receipt Sender::send_what_fits(std::uint64_t most, const std::function<Call(std::uint64_t)>& call_of) const {
    const auto [size, gas] = what_fits(most, call_of);
    return send(call_of(size), {.estimate = gas});
}

bool Sender::is_known(const std::vector<Digest>& hashes) const {
    return std::ranges::any_of(hashes, [&](const Digest& hash) { return rpc_.knows_transaction(hash); });
}

void Sender::settle(Slip& slip, bool is_wanted) const {
    if (!is_wanted && !is_known(slip.hashes)) return slip.discard();
    try {
        Courier courier{rpc_, key_, slip};
        courier.dispatch();
        if (const auto receipt = courier.await(0)) note_block(receipt->block);
    } catch (const Error& error) {
        throw error.reworded(fmt::format("nothing was sent, since this account's earlier transaction {} is stuck: {}",
                                         slip.hashes.front().hex(), error.what()));
    }
    slip.file_away();
}

Outbox Sender::outbox() const {
    return Outbox{fs::path{lock_file_} += fmt::format(".outbox-{}", number_of(chain_))};
}

std::uint64_t Sender::next_nonce(const Outbox& outbox) const {
    return std::max({outbox.next_nonce, rpc_.nonce(address(), true), rpc_.nonce(address(), false)});
}

std::optional<Receipt> Sender::outcome_of(const Sent& sent) const {
    std::optional<FileLock> nonce_lock{lock_file_};
    auto slips = outbox();
    const auto is_asked = [&](const Slip& slip) { return slip.hashes.front() == sent.hashes.front(); };
    // Another node behind the same URL may have it, so it is sent again as long as its inputs are kept. So are those
    // before it, since any other transaction in their place could let it through after it has been given up.
    const bool is_wanted =
        std::ranges::any_of(slips.abandoned, [&](const Slip& slip) { return is_asked(slip) && slip.is_recent(); });
    for (auto& slip : slips.abandoned) {
        const auto nonce = slip.transaction.nonce;
        if (nonce > std::min(sent.nonce, next_nonce(slips))) break;
        if (nonce < rpc_.nonce(address(), false)) {
            slip.file_away();
        } else {
            settle(slip, is_wanted || (!is_asked(slip) && is_known(sent.hashes)));
        }
    }
    if (sent.nonce > next_nonce(slips) && is_known(sent.hashes)) {
        fail(Errc::unreachable, "transaction {} waits behind one that the node has lost; ask something else first",
             sent.hashes.back().hex());
    }
    // Behind a gap it is given up, and must not be sent again for another of its questions.
    for (const auto& slip : slips.abandoned) {
        if (is_asked(slip) && sent.nonce > next_nonce(slips)) slip.discard();
    }
    auto watched = slips.filed(sent.nonce, sent.hashes);
    slips.abandoned.clear();
    nonce_lock.reset();
    if (sent.nonce >= rpc_.nonce(address(), false) && !is_known(watched.hashes)) return std::nullopt;
    const auto receipt = Courier{rpc_, key_, watched}.await(confirmations_);
    if (receipt) note_block(receipt->block);
    return receipt && receipt->succeeded ? receipt : std::nullopt;
}

Slip Sender::prepare(const Call& call, const SendOptions& options) const {
    const auto purpose = hash_of(call);
    auto outbox = this->outbox();
    for (auto& slip : outbox.abandoned) {
        const auto& earlier = slip.transaction;
        if (earlier.nonce < rpc_.nonce(address(), false)) {
            slip.file_away();
        } else if (earlier.nonce > next_nonce(outbox)) {
            // It cannot be mined before the gap is filled, which this call is about to do.
            break;
        } else if (slip.purpose != purpose) {
            settle(slip, false);
        } else {
            return std::move(slip);
        }
    }
    outbox.abandoned.clear();
    const auto gas = gas_for(call, options);
    const auto nonce = next_nonce(outbox);
    auto slip = outbox.open(nonce);
    slip.transaction = {chain_, nonce, 0, 0, gas, call};
    slip.purpose = purpose;
    return slip;
}

Receipt Sender::send(const Call& call, const SendOptions& options) const {
    std::optional<FileLock> nonce_lock{lock_file_};
    auto slip = prepare(call, options);
    const bool is_new = slip.hashes.empty();
    Courier courier{rpc_, key_, slip, options.on_signed};
    std::optional<Receipt> receipt;
    try {
        courier.dispatch();
        nonce_lock.reset();
        options.on_sent();
        receipt = courier.await(confirmations_);
    } catch (const Error& error) {
        const bool was_refused =
            nonce_lock && (error.code() != Errc::unreachable || dynamic_cast<const NodeRefusal*>(&error) != nullptr);
        if (is_new && (was_refused || slip.hashes.empty())) slip.discard();
        if (was_refused || slip.hashes.empty()) throw;
        fail(Errc::unreachable,
             "transaction {} may or may not take effect: {}\nIt is safe to try the same again, which takes effect only "
             "once.",
             slip.hashes.back().hex(), error.what());
    }
    if (receipt) note_block(receipt->block);
    slip.discard();
    if (!receipt)
        fail(Errc::unreachable, "another transaction of this account took the place of {}", slip.hashes.back().hex());
    if (receipt->succeeded) return *receipt;
    // State changed between the estimate and the block. A receipt has no reason, so run the call again for one.
    (void)rpc_.call(call, address(), receipt->block);
    fail(Reason::reverted, receipt->transaction.hex());
}

}  // namespace bioeth::chain
