#include "tiers/off_chain/past_queries.hpp"

#include "client/operate/audit.hpp"

namespace bioeth::tiers {
namespace {

using namespace client;
using protocol::DatasetId;
using protocol::Handle;

/// Anyone can create datasets, and each costs two calls.
constexpr std::uint64_t kMostDatasetsSearched = 1000;

std::optional<PastQuery> find_in_state(const Session& session, const chain::Contract& beacon, std::uint64_t query_id,
                                       const Dataset* only) {
    const auto& chain = session.chain();
    const auto datasets = only != nullptr ? std::vector{only->id} : chain.registries.ids(kMostDatasetsSearched);
    for (const auto& dataset : datasets) {
        const auto result = beacon.read("getResult", {dataset, query_id}).as<Handle>();
        if (result.is_zero()) continue;
        if (!chain.acl.read("persistAllowed", {result, session.address()}).flag()) break;
        return PastQuery{dataset, result};
    }
    return std::nullopt;
}

std::optional<PastQuery> find_in_events(const Session& session, const chain::Contract& beacon, std::uint64_t query_id,
                                        const Dataset* only) {
    const auto event = beacon.newest_event(kAnswered, {{"queryId", query_id}, {"requester", session.address()}},
                                           only != nullptr ? only->created_block : session.network().first_block);
    if (event) return PastQuery{event->fields["dataset"].as<DatasetId>(), event->fields["resultHandle"].as<Handle>()};
    if (only != nullptr) require_history(session, *only);
    return std::nullopt;
}

}  // namespace

std::optional<PastQuery> find_own_query(const Session& session, const protocol::Beacon& beacon, std::uint64_t query_id,
                                        const Dataset* only) {
    return (beacon.kind.has(protocol::Feature::results) ? find_in_state : find_in_events)(session, beacon, query_id,
                                                                                          only);
}

}  // namespace bioeth::tiers
