#include "tiers/scan/query.hpp"

#include "core/reason.hpp"

namespace bioeth::scan {
namespace {

chain::Receipt take_step(const Beacon& beacon, const Query& query) {
    if (query.stage != QueryStage::scanning) {
        const auto* function = query.stage == QueryStage::awaiting_noise ? "injectQueryNoise" : "finalizeQuery";
        return beacon.sender.send(beacon.contract.call(function, {query.id}));
    }
    // More than the host's limits allow in any chunk.
    constexpr std::uint64_t kWholeChunk = 256;
    return beacon.sender.send_what_fits(kWholeChunk, [&](std::uint64_t entries) {
        return entries == kWholeChunk ? beacon.contract.call("processQueryChunk", {query.id})
                                      : beacon.contract.call("processQueryEntries", {query.id, entries});
    });
}

}  // namespace

Query read_query(const Beacon& beacon, std::uint64_t query_id) {
    const auto query = beacon.contract.read("getQuery", {query_id});
    return {.id = query_id,
            .dataset = query["dataset"].as<protocol::DatasetId>(),
            .requester = query["requester"].as<chain::Address>(),
            .created_block = query["createdBlock"].number(),
            .stage = static_cast<QueryStage>(query["stage"].number()),
            .scanned = query["scanned"].number(),
            .sum = query["sumHandle"].as<protocol::Handle>()};
}

std::uint64_t create_query(const Beacon& beacon, const protocol::DatasetId& dataset, const Inputs& key,
                           Receipts& receipts, const chain::OnSigned& on_signed) {
    const auto call = beacon.contract.call("createQuery", {dataset, key.handles.at(0), key.proof});
    receipts.push_back(beacon.sender.send(call, {.on_signed = on_signed}));
    return beacon.contract.emitted(receipts.back(), "QueryCreated").fields["queryId"].number();
}

std::optional<chain::Receipt> advance_query(const Beacon& beacon, const Query& query) {
    // Only the release checks access, and a scan that cannot be released is gas wasted.
    (void)beacon.deployment.rpc.call(
        beacon.deployment.registries.of(query.dataset).call("checkAccess", {query.dataset, query.requester}));
    try {
        return take_step(beacon, query);
    } catch (const Error& error) {
        if (error.code() != Errc::refused) throw;
        const auto now = read_query(beacon, query.id);
        if (now.stage == query.stage && now.scanned == query.scanned) throw;
        return std::nullopt;
    }
}

Query finish_query(const Beacon& beacon, std::uint64_t query_id, Receipts& receipts, const OnProgress& on_progress) {
    auto query = read_query(beacon, query_id);
    const auto entries = beacon.contract.read("getShape", {query.dataset})["entries"].number();
    while (query.is_running()) {
        if (auto receipt = advance_query(beacon, query)) receipts.push_back(std::move(*receipt));
        query = read_query(beacon, query_id);
        on_progress(query.scanned, entries);
    }
    if (query.stage == QueryStage::unknown)
        fail(Errc::unreachable, "query {} has left the chain in a reorganisation", query_id);
    if (query.stage == QueryStage::cancelled) fail(Reason::query_cancelled, query_id);
    return query;
}

}  // namespace bioeth::scan
