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

/// Watches a query. Its functions may be called from other threads, one at a time.
struct QueryObserver {
    std::function<void(QueryStep)> on_step = [](QueryStep) {};
    /// The transaction for so many queries is about to leave, so quota may be spent even if all else fails.
    std::function<void(std::size_t queries)> on_paying = [](std::size_t) {};
    chain::OnSigned on_signed = {};
    /// From now on, a failure can be resumed. For a list, once for each question, in order.
    std::function<void(const Ticket&)> on_paid = [](const Ticket&) {};
    /// Within the current step.
    OnProgress on_progress = [](std::uint64_t, std::uint64_t) {};
};

}  // namespace bioeth::client
