#include "tiers/scan/relay.hpp"

namespace bioeth::scan {

void Relay::watch_new_queries() {
    const auto count = beacon_.contract.read("queryCount").number();
    // The count falls in a reorganisation, and the ids above it are then given out again.
    for (seen_ = std::min(seen_, count); seen_ < count;) watched_.try_emplace(++seen_);
}

bool Relay::is_stale(const Query& query) const {
    return beacon_.deployment.rpc.block_number() >=
           query.created_block + beacon_.contract.read("STALE_AFTER_BLOCKS").number();
}

void Relay::step(const Query& query, RelayTally& tally) const {
    const bool cancel = options_.cancel_stale && is_stale(query);
    const auto receipt = cancel ? beacon_.sender.send(beacon_.contract.call("cancelStaleQuery", {query.id}))
                                : advance_query(beacon_, query);
    if (!receipt) return;
    tally.transactions += 1;
    tally.gas += receipt->gas;
    if (!cancel && query.stage != QueryStage::ready) return;
    (cancel ? tally.cancelled : tally.finished) += 1;
    notify_(fmt::format("{} query {} of {}", cancel ? "cancelled stale" : "finished", query.id,
                        checksummed(query.requester)));
}

bool Relay::run_round(RelayTally& tally) {
    watch_new_queries();
    bool advanced = false;
    for (auto watched = watched_.begin(); watched != watched_.end();) {
        auto& [query_id, reported] = *watched;
        const auto query = read_query(beacon_, query_id);
        const auto line_of = [&] { return beacon_.deployment.registries.read(query.dataset).version.line; };
        if (!query.is_running() || !(options_.datasets.empty() || options_.datasets.contains(line_of()))) {
            watched = watched_.erase(watched);
            continue;
        }
        try {
            step(query, tally);
            advanced = true;
        } catch (const Error& error) {
            if (error.code() != Errc::refused) throw;
            if (std::exchange(reported, error.what()) != error.what())
                notify_(fmt::format("query {} must wait: {}", query_id, error.what()));
        }
        ++watched;
    }
    return advanced;
}

}  // namespace bioeth::scan
