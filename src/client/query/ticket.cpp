#include "client/query/ticket.hpp"

namespace bioeth::client {

std::vector<Answer> ask_with_tickets(const Session& session, const Dataset& dataset, const Panel& panel,
                                     std::span<const Question> questions, std::optional<Pad> pad,
                                     const Watcher& watcher) {
    const auto issue_ticket = [&](std::uint64_t query_id, const chain::Receipt& paid) {
        watcher.on_paid({query_id, paid.block, paid.block_hash});
    };
    return ask_list(session, dataset, panel, questions, std::move(pad),
                    {.on_step = watcher.on_step, .on_admitted = issue_ticket, .on_progress = watcher.on_progress});
}

std::optional<Answer> redeem(const Session& session, const Dataset& dataset, const Ticket& ticket,
                             const Watcher& watcher) try {
    // A node that lacks the block is behind. Only another block in its place voids the ticket.
    if (session.chain().rpc.recent_block(ticket.block).hash != ticket.block_hash) return std::nullopt;
    return resume(session, dataset, ticket.query_id, {.on_step = watcher.on_step, .on_progress = watcher.on_progress});
} catch (const Error& error) {
    // Anyone may cancel a scan that has gone stale.
    if (error.code() != Errc::refused) throw;
    return std::nullopt;
}

}  // namespace bioeth::client
