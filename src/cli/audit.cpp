#include <fmt/chrono.h>

#include <nlohmann/json.hpp>

#include "cli/connect.hpp"
#include "cli/verbs.hpp"
#include "client/dataset.hpp"

namespace bioeth::cli {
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
    {"ContributionWithdrawn", {"withdrew", "contributor"}},
    {"RosterLocked", {"locked"}},
    {"DatasetFinalized", {"finalized"}},
    {"DatasetDeprecated", {"deprecated"}},
    {"DatasetRetired", {"retired"}},
    {"AccessGranted", {"granted", "requester"}},
    {"AccessRevoked", {"revoked", "requester"}},
    {"OpenAccessSet", {"opened"}},
    {"LimitsSet", {"limits-set"}},
    {"QueryAdmitted", {"asked", "requester"}},
    {"CoordinatorProposed", {"offered", "proposed"}},
    {"CoordinatorChanged", {"took-over", "coordinator"}},
};

void audit(const Context& context, const std::string& name) {
    const auto session = connect(context);
    const auto& chain = session.chain();
    const auto dataset = find_dataset(session, name);
    // Every event of the registry has its dataset as the first indexed field.
    const auto logs = chain.rpc.logs({{chain.registry.address()},
                                      {{}, {Digest::from(dataset.id)}},
                                      dataset.created_block,
                                      chain.rpc.block_number()});

    Json entries = Json::array();
    std::string text = "time\tblock\tevent\taccount\ttransaction";
    for (const auto& log : logs) {
        const auto event = chain.registry.decode(log);
        if (!event || !kWordings.contains(event->name)) continue;
        auto [action, field] = kWordings.at(event->name);
        if (event->name == "OpenAccessSet" && !event->fields["open"].flag()) action = "closed";
        const auto block = chain.rpc.block(log.block);
        if (!block) fail(Errc::unreachable, "the chain was reorganised while it was read; try again");
        const auto time = fmt::format("{:%FT%TZ}", fmt::gmtime(static_cast<std::time_t>(block->timestamp)));
        const auto account = field.empty() ? std::nullopt : std::optional{event->fields[field].as<chain::Address>()};
        entries.push_back({{"time", time},
                           {"block", log.block},
                           {"event", action},
                           {"account", account ? Json(checksummed(*account)) : Json{}},
                           {"transaction", log.transaction.hex()}});
        text += fmt::format("\n{}\t{}\t{}\t{}\t{}", time, log.block, action,
                            account ? session.home().label_of(*account) : "-", log.transaction.hex());
    }
    context.print({{"dataset", dataset.name}, {"events", entries}}, text);
}

}  // namespace

void add_audit_verb(Command program, const Context& context) {
    auto verb = program.verb("audit", "List who contributed, who was granted and who asked when, from the chain",
                             "bioeth audit cardio");
    const auto name = std::make_shared<std::string>();
    verb.option("name", *name, "The dataset").required().shown_as("NAME");
    verb.action([&context, name] { audit(context, *name); });
}

}  // namespace bioeth::cli
