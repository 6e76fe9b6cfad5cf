
#include <nlohmann/json.hpp>

#include "cli/options/connect.hpp"
#include "cli/reports/custody.hpp"
#include "cli/reports/summary_report.hpp"
#include "cli/verbs/verbs.hpp"
#include "client/operate/audit.hpp"
#include "core/reason.hpp"

namespace bioeth::cli {
namespace {

struct AuditOptions {
    std::string name;
    client::AuditRange range;
    bool sums_up = false;
};

client::History read_history(const client::Session& session, const std::vector<client::Dataset>& versions,
                             const client::AuditRange& range) try {
    return history_of(session, versions, range);
} catch (const Error& error) {
    if (error.reason() != Reason::history_missing) throw;
    throw error.reworded(fmt::format("{}, or list what this one has with --from-block", error.what()));
}

void audit(const Context& context, const AuditOptions& options) {
    const auto session = connect(context);
    const auto named = find_dataset(session, options.name);
    auto versions = find_versions(session, options.name);
    if (!options.sums_up) std::erase_if(versions, [&](const client::Dataset& each) { return each.name != named.name; });
    const auto& dataset = versions.front();
    const auto history = read_history(session, versions, options.range);
    if (history.first_block > dataset.created_block)
        warn(fmt::format("the history of blocks {} to {} is left out", dataset.created_block, history.first_block - 1));
    if (history.first_checked_block > history.first_block) {
        note(fmt::format(
            "events before block {} are from the node's index, which may lack some; --every-block checks them",
            history.first_checked_block));
    }
    if (options.sums_up) {
        const auto current = read_dataset(session, versions.size() == 1 ? named.id : named.version.current);
        return print_summary(context, session.home(), current, client::AuditSummary::of(session, current, history));
    }
    const Custody custody{session.chain()};
    if (!context.json) note(custody.describe(session.home()));
    Json entries = Json::array();
    std::string text = "time\tblock\tevent\taccount\ttransaction\tquery\tversion";
    for (const auto& [seconds, block, action, account, transaction, query_id, version] : history.entries) {
        const auto time = iso_time(seconds);
        const auto member = account ? session.home().member_of(*account) : std::nullopt;
        entries.push_back({{"time", time},
                           {"block", block},
                           {"version", version},
                           {"event", action},
                           {"account", account ? Json(checksummed(*account)) : Json{}},
                           {"name", member ? Json(member->name) : Json{}},
                           {"transaction", transaction.hex()},
                           {"query_id", query_id ? Json(*query_id) : Json{}}});
        text += fmt::format("\n{}\t{}\t{}\t{}\t{}\t{}\t{}", time, block, action,
                            account ? session.home().label_of(*account) : "-", transaction.hex(),
                            query_id ? std::to_string(*query_id) : "-", version);
    }
    context.print({{"dataset", dataset.name},
                   {"events", entries},
                   {"custody", custody.json(session.home())},
                   {"first_block", history.first_block},
                   {"first_checked_block", history.first_checked_block}},
                  text);
}

}  // namespace

void add_audit_verb(Command program, const Context& context) {
    auto verb = program.verb("audit", "List who contributed, who was granted and who asked when, from the chain",
                             "bioeth audit cardio");
    const auto options = std::make_shared<AuditOptions>();
    verb.option("name", options->name, "The dataset").required().shown_as("NAME");
    verb.flag("--summary", options->sums_up,
              "Give totals across versions: queries and gas by month, quota left, last uploads");
    verb.option("--from-block", options->range.first_block, "Start here, for a node that has dropped older events");
    verb.flag("--every-block", options->range.checks_every_block,
              "Check every block's events against its header, and not only the newest 1,000's. Slow");
    verb.action([&context, options] { audit(context, *options); });
}

}  // namespace bioeth::cli
