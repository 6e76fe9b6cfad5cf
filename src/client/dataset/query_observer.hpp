#pragma once

#include <array>

#include "chain/courier.hpp"
#include "client/network/coprocessors.hpp"

namespace bioeth::client {

/// docs/cli.md says what each waits for.
enum class QueryStep { check, prove, attest, chain, compute, decrypt };

[[nodiscard]] constexpr std::string_view name_of(QueryStep step) {
    constexpr std::array kNames{"check", "prove", "attest", "chain", "compute", "decrypt"};
    return kNames.at(static_cast<std::size_t>(step));
}

/// A query that is paid for. A reorganisation could give its id to another question, so it names a block that holds
/// the query or follows it.
struct Ticket {
    std::uint64_t query_id;
    std::uint64_t block;
    Digest block_hash;

    /// A node that lacks the block is behind. Only another block in its place voids the ticket.
    [[nodiscard]] bool is_void(const chain::Rpc& rpc) const { return rpc.recent_block(block).hash != block_hash; }
    /// For after its query has been followed by id, which may have taken minutes.
    void require_not_void(const chain::Rpc& rpc) const {
        if (is_void(rpc)) fail(Errc::unreachable, "the chain was reorganised under query {}; ask again", query_id);
    }
    bool operator==(const Ticket&) const = default;
};

/// A query whose result the chain lets its requester decrypt.
struct Release {
    /// Counted for each beacon contract.
    std::uint64_t query_id;
    protocol::ResultRequest result;
    /// Of the transactions that this call sent.
    std::vector<chain::Receipt> receipts = {};
};

/// Those of a list's questions that one transaction pays for.
struct Run {
    std::size_t first = 0;
    std::size_t count = 1;
};

/// Watches a query, or a list of them. Its functions may be called from other threads, one at a time.
struct QueryObserver {
    std::function<void(QueryStep)> on_step = [](QueryStep) {};
    /// The transaction for so many queries is about to leave, so quota may be spent even if all else fails.
    std::function<void(std::size_t queries)> on_paying = [](std::size_t) {};
    /// As chain::OnSigned.
    std::function<void(Run, const chain::Sent&)> on_signed = [](Run, const chain::Sent&) {};
    /// The chain or its node has said no, so that transaction is not in doubt.
    std::function<void(Run)> on_refused = [](Run) {};
    /// From now on, a failure can be resumed. For a list, once for each question, in order.
    std::function<void(const Ticket&)> on_paid = [](const Ticket&) {};
    /// Within the current step.
    OnProgress on_progress = [](std::uint64_t, std::uint64_t) {};

    /// Gives what `send` does, which sends one transaction under a chain::OnSigned.
    template <typename Send>
    auto watch_payment(Run run, const Send& send) const try {
        on_paying(run.count);
        return send([this, run](const chain::Sent& sent) { on_signed(run, sent); });
    } catch (const Error& error) {
        if (error.code() == Errc::refused) on_refused(run);
        throw;
    }
};

}  // namespace bioeth::client
