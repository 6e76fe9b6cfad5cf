#include <nlohmann/json.hpp>

#include "cli/options/connect.hpp"
#include "cli/reports/committee_report.hpp"
#include "cli/reports/custody.hpp"
#include "cli/verbs/dataset_verbs.hpp"
#include "cli/verbs/network_verbs.hpp"
#include "client/operate/network_status.hpp"
#include "core/reason.hpp"
#include "core/text.hpp"

namespace bioeth::cli {
namespace {

using client::ServiceStatus;

template <typename Value>
Json or_null(const std::optional<Value>& value) {
    return value ? Json(*value) : Json{};
}

bool is_starting(const ServiceStatus& service) {
    return service.failure && service.failure->reason() == Reason::starting;
}

Json service_json(const client::Home& home, const ServiceStatus& service) {
    Json shown{{"name", service.name},
               {"url", service.url},
               {"up", !service.failure},
               {"starting", is_starting(service)},
               {"operator", member_json(home, service.account)},
               {"error", service.failure ? Json(service.failure->what()) : Json{}},
               {"warning", or_null(service.warning)},
               {"version", or_null(service.version)},
               {"lag_blocks", or_null(service.lag)}};
    if (const auto& load = service.load) {
        shown.update({{"kernel", load->kernel},
                      {"queued_jobs", load->queued_jobs},
                      {"tables", load->tables},
                      {"store_bytes", load->store_bytes},
                      {"guest_bytes", load->guest_bytes},
                      {"guest_limit", load->guest_limit}});
    }
    return shown;
}

std::string describe(const client::Home& home, const ServiceStatus& service) {
    const auto line = [&](const std::string& text) {
        const auto member = home.member_of(service.account);
        return labelled(service.name, member ? fmt::format("{} [{}]", text, member->name) : text);
    };
    if (is_starting(service)) return line("starting: it loads its keys");
    if (service.failure) return line(fmt::format("down: {}", service.failure->what()));
    auto text = fmt::format("up, version {}, {} block(s) behind", service.version.value(), service.lag.value());
    if (const auto& load = service.load) {
        text += fmt::format(", {}; {} job(s), {} table(s), {} stored, guests use {} of {}", load->kernel,
                            load->queued_jobs, load->tables, describe_size(load->store_bytes),
                            describe_size(load->guest_bytes), describe_size(load->guest_limit));
    }
    return line(text) + (service.warning ? "\n" + labelled("", "warning: " + *service.warning) : "");
}

bool is_unremarkable(const client::Holder& holder) {
    const auto& holdings = holder.holdings;
    return holdings && holdings->lacking.empty() && holdings->has_files && holdings->drop_time == 0;
}

void show_status(const Context& context) {
    const auto session = connect(context);
    const auto status = status_of(session);
    Json shown{{"ok", status.problems.empty()}, {"block", status.block},     {"coprocessors", Json::array()},
               {"key_parties", Json::array()},  {"datasets", Json::array()}, {"problems", status.problems}};
    std::vector lines{labelled("chain", fmt::format("up, confirmed to block {}", status.block))};
    const auto& home = session.home();
    const auto add = [&](const char* role, const ServiceStatus& service) {
        shown[role].push_back(service_json(home, service));
        lines.push_back(describe(home, service));
    };
    for (const auto& workers : status.coprocessors) {
        for (const auto& worker : workers) add("coprocessors", worker);
    }
    for (const auto& party : status.key_parties) add("key_parties", party);
    for (const auto& [dataset, holders] : status.datasets) {
        const bool is_stopped = dataset.version.is_stopped();
        const bool can_answer = status.has_services && holders.can_answer() && !is_stopped;
        shown["datasets"].push_back(
            {{"name", dataset.name}, {"can_answer", can_answer}, {"coprocessors", holders_json(holders)}});
        lines.push_back(labelled("dataset", dataset.name + (can_answer ? " can answer" : " cannot answer") +
                                                (is_stopped ? ": a withdrawal has stopped it" : "")));
        if (!holders.can_answer() || !std::ranges::all_of(holders.coprocessors, is_unremarkable))
            lines.push_back(holders.describe(home, "  "));
    }
    const Custody custody{session.chain()};
    shown.update({{"keys", custody.origin.json()}, {"custody", custody.json(home)}});
    lines.push_back(custody.describe(home));
    // The report is wanted most when something is wrong, so it is printed whatever the exit status.
    context.print(shown, join(lines, "\n"));
    if (!status.problems.empty()) fail(Errc::unreachable, "a query would fail: {}", join(status.problems, "; "));
}

}  // namespace

void add_network_status(Command network, const Context& context) {
    network
        .verb("status", "Show each service's health, version, lag and holdings. Exits with 5 if a query would fail",
              "bioeth network status")
        .action([&context] { show_status(context); });
}

}  // namespace bioeth::cli
