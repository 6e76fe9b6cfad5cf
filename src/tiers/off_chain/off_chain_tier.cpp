#include "tiers/off_chain/off_chain_tier.hpp"

#include "core/reason.hpp"
#include "tiers/off_chain/past_queries.hpp"

namespace bioeth::tiers {

using namespace client;

protocol::TableShape OffChainTier::checked_shape(const Session& session, const Dataset& dataset,
                                                 const Panel& panel) const {
    const auto shape = session.chain().table_shape(beacon(session).address(), dataset.id);
    if (shape.cells != table_cells(panel)) {
        fail(Reason::shape_mismatch, fmt::format("the table of {} has {} cells", dataset.name, shape.cells),
             fmt::format("panel has {}", table_cells(panel)));
    }
    return shape;
}

void OffChainTier::refuse_padding(const UploadOptions& options) const {
    if (!options.pad_to) return;
    fail(Errc::bad_input,
         "--pad-to is for the scan tiers; {} tables all have one size, which hides their entries already", facts.name);
}

Release OffChainTier::ask(const Session& session, const Dataset& dataset, const Panel& panel, const Question& question,
                          const QueryObserver& observer) const {
    (void)checked_shape(session, dataset, panel);
    observer.on_step(QueryStep::encrypt);
    const auto [handles, proof] = session.attest_inputs(
        session.prove_inputs(dataset.beacon, dataset.id, {encode(dataset, panel, question)}, true));
    observer.on_step(QueryStep::chain);
    const auto call = beacon(session).call("query", {dataset.id, handles[0], handles[1], proof});
    const auto receipt = session.sender().send(call, in_place_of_its_like(call));
    const auto answered = beacon(session).emitted(receipt, kAnswered).fields;
    observer.on_admitted(answered["queryId"].number());
    return {answered["queryId"].number(), {answered["resultHandle"].as<protocol::Handle>(), receipt.block}, {receipt}};
}

std::optional<protocol::DatasetId> OffChainTier::find_query(const Session& session, std::uint64_t query_id,
                                                            const Dataset* only) const {
    const auto found = find_own_query(session, beacon(session), query_id, only);
    return found ? std::optional{found->dataset} : std::nullopt;
}

Release OffChainTier::resume(const Session& session, const Dataset& dataset, std::uint64_t query_id,
                             const QueryObserver& /*observer*/) const {
    const auto found = find_own_query(session, beacon(session), query_id, &dataset);
    if (!found) fail(Errc::unreachable, "query {} has left the chain in a reorganisation", query_id);
    // Services need only a block that is no earlier than the release.
    return {query_id, {found->result, session.chain().rpc.block_number()}};
}

}  // namespace bioeth::tiers
