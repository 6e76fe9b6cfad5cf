#include "client/ticket.hpp"

namespace bioeth::client {

Answer ask_with_ticket(const Session& session, const Dataset& dataset, const Panel& panel, const Question& question,
                       const Watcher& watcher) {
    const auto issue_ticket = [&](std::uint64_t query_id) {
        // The block of this account's last transaction, which is confirmed. The head may yet be replaced.
        const auto block = session.chain().rpc.recent_block(session.chain().rpc.expected_block());
        watcher.on_paid({query_id, block.number, block.hash});
    };
    return ask(session, dataset, panel, question,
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
