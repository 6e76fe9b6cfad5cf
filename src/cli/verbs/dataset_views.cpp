#include <nlohmann/json.hpp>

#include "cli/options/connect.hpp"
#include "cli/reports/about_report.hpp"
#include "cli/reports/committee_report.hpp"
#include "cli/reports/custody.hpp"
#include "cli/reports/version_report.hpp"
#include "cli/verbs/dataset_verbs.hpp"
#include "client/dataset/promise.hpp"
#include "client/dataset/protection.hpp"

namespace bioeth::cli {
namespace {

using client::Dataset;
using client::Session;

std::string_view stage_of(const Dataset& dataset) {
    return name_of(dataset.stage);
}

Json name_or_null(const Session& session, const protocol::DatasetId& id) {
    return id.is_zero() ? Json{} : Json(read_dataset(session, id).name);
}

/// Those whose uploads may go into next versions.
std::set<chain::Address> standing_in(const Session& session, const Dataset& dataset) {
    std::set<chain::Address> accounts;
    for (const auto& source : sources_of(session, dataset)) {
        if (source.is_standing) accounts.insert(source.account);
    }
    return accounts;
}

void add_line(std::string& text, std::string_view label, const std::string& value) {
    text += (text.empty() ? "" : "\n") + labelled(label, value);
}

void add_item(std::string& list, const std::string& item) {
    list += (list.empty() ? "" : ", ") + item;
}

std::string describe_people(const Session& session, const Dataset& dataset) {
    const auto& home = session.home();
    std::string text;
    const auto coordinator = home.member_of(dataset.coordinator);
    add_line(text, "coordinator",
             home.label_of(dataset.coordinator) +
                 (coordinator && !coordinator->contact.empty() ? ", " + coordinator->contact : ""));
    if (!dataset.pending_coordinator.is_zero())
        add_line(text, "offered to", home.label_of(dataset.pending_coordinator));
    std::string roster;
    const auto standing = standing_in(session, dataset);
    for (const auto& seat : roster_of(session, dataset)) {
        const auto* const remark = dataset.has_withdrawn(seat.account) ? " (withdrawn)"
                                   : standing.contains(seat.account)   ? " (standing)"
                                   : seat.uploaded                     ? ""
                                                                       : " (no upload)";
        add_item(roster, home.label_of(seat.account) + remark);
    }
    add_line(text, "contributors", roster.empty() ? "none" : roster);
    std::string requesters = dataset.open_access ? "anyone" : "";
    for (const auto& account : grants_of(session, dataset)) add_item(requesters, home.label_of(account));
    add_line(text, "may ask", requesters.empty() ? "nobody" : requesters);
    return text;
}

void describe_privacy(std::string& text, const Dataset& dataset, const privacy::Terms& terms) {
    add_line(text, "privacy",
             fmt::format("epsilon {}, delta {:g}, over all answers to all requesters, if {}",
                         client::describe_epsilon(terms.epsilon()), terms.delta(),
                         terms.honest == 1 ? "a person's own hospital is honest"
                                           : fmt::format("{} hospitals are honest", terms.honest)));
    if (terms.honest > 1)
        add_line(text, "",
                 fmt::format("epsilon {} if only a person's own hospital is",
                             client::describe_epsilon(terms.epsilon_alone())));
    add_line(text, "budget",
             fmt::format("{} of {} queries left, for all requesters together", terms.budget - dataset.budget_spent,
                         terms.budget));
    add_line(text, "noise",
             fmt::format("sigma {:.1f}{}: 95% of answers are within {} of the truth", dataset.sigma(),
                         dataset.stage < client::Stage::locked ? ", and more with more hospitals" : "",
                         privacy::margin_of(dataset.sigma())));
}

Json privacy_json(const Dataset& dataset) {
    const auto& terms = dataset.rules.privacy;
    if (!terms) return {};
    return {{"epsilon", terms->epsilon()},      {"delta", terms->delta()},
            {"honest", terms->honest},          {"epsilon_alone", terms->epsilon_alone()},
            {"budget", terms->budget},          {"budget_left", terms->budget - dataset.budget_spent},
            {"hospital_sigma", terms->sigma(1)}};
}

/// Of each of the home's accounts that may ask.
void add_quotas(const Session& session, const Dataset& dataset, std::string& text, Json& shown) {
    const auto grants = grants_of(session, dataset);
    const auto or_null = [](const std::optional<std::uint64_t>& number) { return number ? Json(*number) : Json{}; };
    shown["quota_left"] = Json::object();
    for (const auto& name : session.home().account_names()) {
        const auto account = session.home().address_of(name);
        if (!dataset.open_access && std::ranges::count(grants, account) == 0) continue;
        const auto quota = quota_of(session, dataset, account);
        shown["quota_left"][name] = {{"now", or_null(quota.now)},
                                     {"lifetime", or_null(quota.lifetime)},
                                     {"next_free_block", or_null(quota.next_free_block)}};
        if (!quota.now) continue;
        auto left = fmt::format("{} for {}", *quota.now, name);
        if (quota.lifetime && quota.lifetime != quota.now) left += fmt::format(" now, and {} in all", *quota.lifetime);
        if (quota.now == 0U && quota.next_free_block)
            left += fmt::format("; the next in block {}", *quota.next_free_block);
        add_line(text, "queries left", left);
    }
}

void show(const Context& context, const std::string& name) {
    const auto session = connect(context);
    const auto dataset = find_dataset(session, name);
    auto shown = dataset_json(session, dataset);
    std::string text;
    add_line(text, "name", dataset.name);
    const auto about = about_of(session, dataset);
    text += describe_about(about);
    shown.update(about_json(about));
    add_line(text, "version", std::to_string(dataset.version.number));
    add_line(text, "state", std::string{stage_of(dataset)});
    if (dataset.version.is_stopped())
        add_line(text, "stopped", "by the withdrawal of " + session.home().labels_of(dataset.version.withdrawn));
    text += describe_versions(session, dataset);
    add_line(text, "tier", dataset.tier_name());
    for (const auto& [label, field] :
         {std::pair{"supersedes", "supersedes"}, {"deprecated by", "superseded_by"}, {"budget of", "budget"}}) {
        if (!shown[field].is_null() && shown[field] != dataset.name) add_line(text, label, shown[field]);
    }
    if (!dataset.dictionary_digest.is_zero())
        add_line(text, "dictionary", "sha256 " + to_hex(dataset.dictionary_digest));
    std::optional<client::Panel> known_panel;
    try {
        const auto& panel = known_panel.emplace(panel_of(session, dataset));
        shown.update(panel_json(panel));
        if (dataset.tier != nullptr) shown["exact"] = is_exact(dataset, panel);
        add_line(text, "panel",
                 panel.any_variant
                     ? fmt::format("any variant on {}, in at most {} entries a hospital", panel.build(),
                                   panel.any_variant->max_entries)
                     : fmt::format("{} variants on {}, in {} cells", panel.markers(), panel.build(), panel.cells()));
        if (panel.genes() > 0) add_line(text, "genes", std::to_string(panel.genes()));
        if (panel.layout.has_genotypes)
            add_line(
                text, "genotypes",
                panel.is_listed() ? "homozygous, hemizygous and called alleles too" : "homozygous and hemizygous too");
        add_line(text, "filters", panel.layout.filters().empty() ? "none" : panel.layout.filters());
    } catch (const Error& error) {
        warn(fmt::format("the panel is left out: {}", error.what()));
    }
    text = fmt::format("{}\n{}\n{}", text, describe_people(session, dataset),
                       describe_rules(dataset, known_panel ? &*known_panel : nullptr));
    if (dataset.tier != nullptr) {
        const auto lack = lack_of_denominator(session, dataset);
        shown["denominator"] = !lack;
        add_line(text, "denominator", lack ? "none: " + *lack : "the number of people, by `bioeth query --everyone`");
        add_quotas(session, dataset, text, shown);
        const auto holders = holders_of(session, dataset);
        shown["coprocessors"] = holders_json(holders);
        text += "\n" + holders.describe(session.home(), "");
        text += report_erasures(session, dataset, shown["coprocessors"]);
    }
    const Custody custody{session.chain()};
    shown["custody"] = custody.json(session.home());
    context.print(shown, text + "\n" + custody.describe(session.home()));
}

/// As a command would find it: a plain name for the version that answers, or that has a name of its own.
std::string name_in_list(const Dataset& dataset) {
    const auto has_own_name = [&] { return dataset.id == protocol::dataset_id(dataset.name); };
    return dataset.version.current == dataset.id || (dataset.version.number > 1 && has_own_name()) ? dataset.name
                                                                                                   : dataset.label();
}

void list_all_datasets(const Context& context) {
    const auto session = connect(context);
    Json all = Json::array();
    std::string text = "name\tstate\ttier\tuploads\tcoordinator";
    for (const auto& dataset : list_datasets(session)) {
        if (context.json) all.push_back(dataset_json(session, dataset));
        text += fmt::format("\n{}\t{}\t{}\t{}\t{}", name_in_list(dataset), describe_state(dataset), dataset.tier_name(),
                            dataset.complete_contributors, session.home().label_of(dataset.coordinator));
    }
    context.print(all, text);
}

}  // namespace

std::string describe_rules(const Dataset& dataset, const client::Panel* panel) {
    const auto& rules = dataset.rules;
    const auto& limits = dataset.limits;
    std::string text;
    if (rules.privacy) {
        describe_privacy(text, dataset, *rules.privacy);
    } else {
        add_line(text, "noise",
                 rules.noise_bound == 0 ? "none: answers are exact"
                                        : fmt::format("0 to {} is added to each answer", rules.noise_bound - 1));
    }
    add_line(text, "floor",
             rules.floor == 0 ? "none" : fmt::format("smaller answers are given as \"fewer than {}\"", rules.floor));
    if (dataset.tier != nullptr && panel != nullptr) {
        const auto shape = client::AnswerShape::of(dataset.tier->facts, *panel);
        for (const auto& caveat : caveats_on_floor(rules, shape)) add_line(text, "", caveat);
        if (const auto protection = client::Protection::of(rules, shape); protection.is_exact())
            add_line(text, "protection", "none, so small counts can be read exactly: " + protection.why_exact());
    }
    add_line(text, "hospitals",
             fmt::format("{} to {}, of at most {} people each", std::max<std::uint64_t>(rules.min_contributors, 1),
                         rules.max_contributors, rules.max_people));
    std::string quota;
    if (limits.queries > 0) add_item(quota, fmt::format("{} in any {} blocks", limits.queries, limits.window_blocks));
    if (limits.lifetime_queries > 0) add_item(quota, fmt::format("{} in all", limits.lifetime_queries));
    add_line(text, "queries",
             quota.empty() ? (rules.privacy ? "no limit but the budget" : "no limit") : quota + ", for each requester");
    return text;
}

Json panel_json(const client::Panel& panel) {
    Json shown{{"build", panel.build()},
               {"variants", panel.is_listed() ? Json(panel.markers()) : Json{}},
               {"cells", panel.is_listed() ? Json(panel.cells()) : Json{}},
               {"filters", panel.layout.filters()},
               {"terms", panel.layout.terms()},
               {"genes", panel.genes()},
               {"genotypes", panel.layout.has_genotypes}};
    if (panel.any_variant) shown["max_entries"] = panel.any_variant->max_entries;
    return shown;
}

Json addresses_json(const std::vector<chain::Address>& accounts) {
    Json list = Json::array();
    for (const auto& account : accounts) list.push_back(checksummed(account));
    return list;
}

Json holders_json(const client::Holders& holders) {
    Json all = Json::array();
    for (const auto& [holdings, failure] : holders.coprocessors) {
        if (!holdings) {
            all.push_back({{"error", failure.value().what()}});
            continue;
        }
        all.push_back({{"holds", addresses_json(holdings->held)},
                       {"must_upload_again", addresses_json(holdings->outdated)},
                       {"lacks", addresses_json(holdings->lacking)},
                       {"has_panel", holdings->has_files},
                       {"guest", holdings->is_guest},
                       {"drop_time", holdings->drop_time == 0 ? Json{} : Json(holdings->drop_time)},
                       {"dropped", holdings->is_dropped}});
    }
    return all;
}

Json dataset_json(const Session& session, const Dataset& dataset) {
    const auto& rules = dataset.rules;
    const auto& limits = dataset.limits;
    Json shown{
        {"name", dataset.name},
        {"id", dataset.id.hex()},
        {"version", dataset.version.number},
        {"state", stage_of(dataset)},
        {"withdrawn", addresses_json(dataset.version.withdrawn)},
        {"tier", dataset.tier_name()},
        {"beacon", checksummed(dataset.beacon)},
        {"coordinator", checksummed(dataset.coordinator)},
        {"pending_coordinator",
         dataset.pending_coordinator.is_zero() ? Json{} : Json(checksummed(dataset.pending_coordinator))},
        {"dictionary_sha256", dataset.dictionary_digest.is_zero() ? Json{} : Json(to_hex(dataset.dictionary_digest))},
        {"dictionary_uri", dataset.dictionary_uri},
        {"noise_bound", rules.noise_bound},
        {"sigma", rules.privacy ? Json(dataset.sigma()) : Json{}},
        {"privacy", privacy_json(dataset)},
        {"floor", rules.floor},
        {"min_contributors", rules.min_contributors},
        {"max_contributors", rules.max_contributors},
        {"max_people", rules.max_people},
        {"rate_limit",
         limits.queries == 0 ? Json{} : Json{{"queries", limits.queries}, {"blocks", limits.window_blocks}}},
        {"lifetime_cap", limits.lifetime_queries == 0 ? Json{} : Json(limits.lifetime_queries)},
        {"budget", name_or_null(session, dataset.quota_group)},
        {"supersedes", name_or_null(session, dataset.supersedes)},
        {"superseded_by", name_or_null(session, dataset.superseded_by)},
        {"open_access", dataset.open_access},
        {"contributors", Json::array()},
        {"grants", addresses_json(grants_of(session, dataset))}};
    const auto standing = standing_in(session, dataset);
    for (const auto& seat : roster_of(session, dataset)) {
        shown["contributors"]
            .emplace_back(member_json(session.home(), seat.account))
            .update({{"uploaded", seat.uploaded}, {"standing", standing.contains(seat.account)}});
    }
    return shown;
}

void add_dataset_views(Command dataset, const Context& context) {
    auto showing = dataset.verb("show", "Print a dataset's state, people and rules, and who holds its uploads",
                                "bioeth dataset show cardio");
    const auto name = std::make_shared<std::string>();
    showing.option("name", *name, "The dataset").required().shown_as("NAME");
    showing.action([&context, name] { show(context, *name); });
    dataset.verb("list", "List the network's datasets", "bioeth dataset list").action([&context] {
        list_all_datasets(context);
    });
}

}  // namespace bioeth::cli
