#include "client/operate/audit.hpp"

#include "chain/block_logs.hpp"
#include "client/dataset/about.hpp"
#include "client/dataset/tier.hpp"
#include "core/reason.hpp"

namespace bioeth::client {
namespace {

struct Wording {
    std::string_view action;
    /// The event's field that names whom it is about, if any.
    std::string_view account = {};
};

const std::map<std::string_view, Wording> kWordings{
    {"DatasetCreated", {"created", "coordinator"}},
    {"ContributorApproved", {"approved", "contributor"}},
    {"ContributorRemoved", {"removed", "contributor"}},
    {"UploadCompleted", {"uploaded", "contributor"}},
    {"UploadStands", {"standing", "contributor"}},
    {"UploadCarried", {"carried", "contributor"}},
    {"HospitalWithdrew", {"withdrew", "contributor"}},
    {"ContributionWithdrawn", {"withdrew", "contributor"}},
    {"RosterLocked", {"locked"}},
    {"DatasetFinalized", {"finalized"}},
    {"DatasetDeprecated", {"deprecated"}},
    {"DatasetRestored", {"restored"}},
    {"DatasetRetired", {"retired"}},
    {"AccessGranted", {"granted", "requester"}},
    {"AccessRevoked", {"revoked", "requester"}},
    {"OpenAccessSet", {"opened"}},
    {"LimitsSet", {"limits-set"}},
    {"QueryAdmitted", {"asked", "requester"}},
    {"CoordinatorProposed", {"offered", "proposed"}},
    {"CoordinatorChanged", {"took-over", "coordinator"}},
};

/// The registry's events, the line's descriptions, and those of the beacons that give a query its id.
std::vector<chain::LogFilter> filters_for(const protocol::Deployment& chain, std::span<const Dataset> versions,
                                          const std::optional<chain::Address>& descriptions) {
    std::map<chain::Address, chain::LogFilter> by_contract;
    // Every event of a registry has its dataset as the first indexed field.
    const auto watch = [&](const chain::Contract& registry, const Dataset& dataset) {
        const auto& address = registry.address();
        by_contract.try_emplace(address, chain::LogFilter{{address}, {{}, {}}})
            .first->second.topics[1]
            .push_back(Digest::from(dataset.id));
    };
    for (const auto& dataset : versions) {
        watch(chain.registries.of(dataset.version), dataset);
        if (dataset.version.is_earlier && chain.registries.has_versions()) watch(chain.registries.newest(), dataset);
        if (dataset.tier == nullptr) continue;
        const auto own =
            chain.beacon_at(dataset.beacon).filter(dataset.tier->paying_event(), {{"dataset", dataset.id}});
        // Both such events have it second.
        if (const auto [filter, is_new] = by_contract.try_emplace(dataset.beacon, own); !is_new)
            filter->second.topics.at(2).push_back(Digest::from(dataset.id));
    }
    std::vector<chain::LogFilter> filters;
    for (auto& [contract, filter] : by_contract) filters.push_back(std::move(filter));
    if (descriptions) filters.push_back({{*descriptions}, {{}, {Digest::from(versions.front().version.line)}}});
    return filters;
}

std::vector<chain::Log> read_logs(const Session& session, const Dataset& dataset, const History& history,
                                  std::uint64_t head, const std::vector<chain::LogFilter>& filters) {
    const auto& rpc = session.chain().rpc;

    auto logs = chain::checked_logs(rpc, history.first_checked_block, head, filters);
    if (history.first_block == history.first_checked_block) return logs;
    if (history.first_block == dataset.created_block) require_history(session, dataset);
    for (const auto& filter : filters)
        std::ranges::move(rpc.logs(filter.between(history.first_block, history.first_checked_block - 1)),
                          std::back_inserter(logs));
    std::ranges::sort(logs, {}, [](const chain::Log& log) { return std::pair{log.block, log.index}; });
    return logs;
}

}  // namespace

void require_history(const Session& session, const Dataset& dataset) {
    const auto block = dataset.created_block;
    const chain::LogFilter filter{{registry_of(session, dataset).address()}, {{}, {Digest::from(dataset.id)}}};
    if (session.chain().rpc.logs(filter.between(block, block)).empty())
        fail(Reason::history_missing,
             fmt::format("it gives no events for block {}, where {} was created", block, dataset.name));
}

History history_of(const Session& session, const std::vector<Dataset>& versions, const AuditRange& range) {
    const auto& chain = session.chain();
    const auto head = chain.rpc.block_number();
    const auto first = std::max(range.first_block.value_or(0), versions.front().created_block);
    const auto checked =
        range.checks_every_block ? first : std::max(first, head - std::min(head, chain::kCheckedBlocks - 1));
    History history{{}, first, checked};
    auto& entries = history.entries;
    const auto time_of = [&](const chain::Log& log) {
        const auto block = chain.rpc.recent_block(log.block);
        if (block.hash != log.block_hash)
            fail(Errc::unreachable, "the chain was reorganised while it was read; try again");
        return block.timestamp;
    };
    const auto descriptions =
        chain.registries.has_versions() ? std::optional{descriptions_of(session).address()} : std::nullopt;
    for (const auto& log :
         read_logs(session, versions.front(), history, head, filters_for(chain, versions, descriptions))) {
        if (log.address == descriptions) {
            entries.push_back(
                {time_of(log), log.block, "described", {}, log.transaction, {}, versions.front().version.number});
            continue;
        }
        const auto event = chain.registries.decode(log);
        // A beacon numbers a query just after the registry has admitted it.
        if (chain.is_beacon(log.address) && !entries.empty() && entries.back().transaction == log.transaction)
            entries.back().query_id = chain.beacon_at(log.address).decode(log).value().fields["queryId"].number();
        if (!event || !kWordings.contains(event->name)) continue;
        auto [action, field] = kWordings.at(event->name);
        if (event->name == "OpenAccessSet" && !event->fields["open"].flag()) action = "closed";
        const auto account = field.empty() ? std::nullopt : std::optional{event->fields[field].as<chain::Address>()};
        const auto of = std::ranges::find(versions, event->fields["dataset"].as<protocol::DatasetId>(), &Dataset::id);
        if (of == versions.end()) fail(Errc::unreachable, "the node gave an event that was not asked for");
        entries.push_back({time_of(log), log.block, action, account, log.transaction, {}, of->version.number});
    }
    return history;
}

}  // namespace bioeth::client
