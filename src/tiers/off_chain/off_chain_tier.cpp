#include "tiers/off_chain/off_chain_tier.hpp"

#include "core/reason.hpp"

namespace bioeth::tiers {
namespace {

using namespace client;

constexpr std::string_view kAnswered = "PackedQueryAnswered";

Release release_of(const chain::Event& answered) {
    return {answered.fields["queryId"].number(),
            {answered.fields["resultHandle"].as<protocol::Handle>(), answered.log.block}};
}

}  // namespace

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
    const auto receipt =
        session.sender().send(beacon(session).call("query", {dataset.id, handles[0], handles[1], proof}));
    auto release = release_of(beacon(session).emitted(receipt, kAnswered));
    release.receipts = {receipt};
    observer.on_admitted(release.query_id);
    return release;
}

std::vector<chain::Event> OffChainTier::own_query(const Session& session, std::uint64_t query_id) const {
    return beacon(session).events(kAnswered, {{"queryId", query_id}, {"requester", session.address()}},
                                  session.network().first_block);
}

std::optional<protocol::DatasetId> OffChainTier::find_query(const Session& session, std::uint64_t query_id) const {
    const auto found = own_query(session, query_id);
    if (found.empty()) return std::nullopt;
    return found.front().fields["dataset"].as<protocol::DatasetId>();
}

Release OffChainTier::resume(const Session& session, const Dataset& /*dataset*/, std::uint64_t query_id,
                             const QueryObserver& /*observer*/) const {
    const auto found = own_query(session, query_id);
    if (found.empty()) fail(Errc::unreachable, "query {} has left the chain in a reorganisation", query_id);
    return release_of(found.front());
}

}  // namespace bioeth::tiers
