#include <nlohmann/json.hpp>

#include "cli/connect.hpp"
#include "cli/dataset_verbs.hpp"
#include "client/tier.hpp"

namespace bioeth::cli {
namespace {

using client::Dataset;
using client::Session;

/// One transaction, and what to say when it is done.
struct Act {
    chain::Call call;
    std::string done;
};

using Planner = std::function<std::vector<Act>(const Session&, const Dataset&)>;

struct Common {
    std::string name;
    bool print_unsigned = false;
};

void print_calls(const Context& context, const Session& session, const std::vector<Act>& acts) {
    Json calls = Json::array();
    std::string text;
    for (const auto& [call, done] : acts) {
        calls.push_back({{"to", checksummed(*call.to)}, {"value", "0"}, {"data", to_hex0x(call.data)}});
        text += fmt::format("{}to   {}\ndata {}", text.empty() ? "" : "\n", checksummed(*call.to), to_hex0x(call.data));
    }
    context.print({{"chain_id", number_of(session.network().chain_id)}, {"calls", calls}}, text);
}

void perform(const Context& context, const Common& common, const Planner& plan) {
    const auto session = connect(context);
    const auto dataset = find_dataset(session, common.name);
    const auto acts = plan(session, dataset);
    if (common.print_unsigned) return print_calls(context, session, acts);
    // Of several acts, none is sent if one would be refused as things stand.
    for (const auto& act : acts) (void)session.chain().rpc.call(act.call, session.address());
    client::Receipts receipts;
    for (const auto& act : acts) {
        receipts.push_back(session.sender().send(act.call));
        if (!context.json) fmt::print("{}\n", act.done);
    }
    auto result = dataset_json(session, read_dataset(session, dataset.id));
    result.update({{"transactions", receipts.size()}, {"gas", client::total_gas(receipts)}});
    context.print(result, "");
}

class Verbs {
public:
    Verbs(Command dataset, const Context& context) : dataset_{dataset}, context_{context} {}

    /// `example` is what follows the dataset's name.
    Command add(const std::string& name, const std::string& summary, const std::string& example, const Planner& plan) {
        auto verb = dataset_.verb(name, summary, fmt::format("bioeth dataset {} cardio{}", name, example));
        const auto common = std::make_shared<Common>();
        verb.option("name", common->name, "The dataset").required().shown_as("NAME");
        verb.flag("--unsigned", common->print_unsigned, "Print the call for a multisig or timelock, and send nothing");
        verb.action([&context = context_, common, plan] { perform(context, *common, plan); });
        return verb;
    }

    /// A call of the registry with the dataset's id alone. In `done`, {0} is the dataset.
    void add_simple(const std::string& name, const std::string& summary, const std::string& example,
                    const std::string& function, const std::string& done) {
        add(name, summary, example, [=](const Session& session, const Dataset& dataset) {
            return std::vector<Act>{
                {session.chain().registry.call(function, {dataset.id}), fmt::format(fmt::runtime(done), dataset.name)}};
        });
    }

    /// A call of the registry for each account. In `done`, {0} is the dataset and {1} the account.
    void add_for_accounts(const std::string& name, const std::string& summary, const std::string& example,
                          const std::string& function, const std::string& done) {
        const auto accounts = std::make_shared<std::vector<std::string>>();
        auto verb = add(name, summary, example, [=](const Session& session, const Dataset& dataset) {
            std::vector<Act> acts;
            for (const auto& account : *accounts) {
                auto call = session.chain().registry.call(function, {dataset.id, session.home().address_of(account)});
                const auto repeats = [&](const Act& earlier) { return earlier.call.data == call.data; };
                if (std::ranges::none_of(acts, repeats))
                    acts.push_back({std::move(call), fmt::format(fmt::runtime(done), dataset.name, account)});
            }
            return acts;
        });
        verb.option("accounts", *accounts, "Local names or addresses").required().shown_as("ACCOUNT");
    }

private:
    Command dataset_;
    const Context& context_;
};

std::vector<Act> plan_lock(const Session& session, const Dataset& dataset) {
    for (const auto& seat : roster_of(session, dataset)) {
        if (!seat.uploaded) warn(fmt::format("{} has no complete upload", session.home().label_of(seat.account)));
    }
    return {{session.chain().registry.call("lockContributors", {dataset.id}),
             fmt::format("locked {} with {} complete upload(s)", dataset.name, dataset.complete_contributors)}};
}

std::vector<Act> plan_finalize(const Session& session, const Dataset& dataset) {
    const auto& tier = tier_of(dataset);
    if (dataset.stage == client::Stage::locked) tier.prepare_finalizing(session, dataset);
    return {{tier.beacon(session).call("finalizeDataset", {dataset.id}),
             fmt::format("finalized {}; it now takes queries", dataset.name)}};
}

void add_access_verbs(Verbs& verbs) {
    verbs.add_for_accounts("grant", "Let accounts ask", " researcher", "grantQueryAccess", "{1} may query {0}");
    verbs.add_for_accounts("revoke", "End accounts' grants. Answers that they have stay readable", " researcher",
                           "revokeQueryAccess", "{1} no longer has a grant for {0}");
    const auto allow_exact = std::make_shared<bool>(false);
    const auto set_open = [allow_exact](bool open) {
        return [=](const Session& session, const Dataset& dataset) {
            return std::vector<Act>{
                {session.chain().registry.call("setOpenAccess", {dataset.id, open, *allow_exact}),
                 fmt::format("{} may query {}", open ? "anyone" : "only accounts with a grant", dataset.name)}};
        };
    };
    verbs.add("open", "Let anyone ask. Limits count by address, and addresses cost nothing", "", set_open(true))
        .flag("--allow-exact", *allow_exact, "Do so even though the dataset has no noise");
    verbs.add("close", "End open access. Grants stay", "", set_open(false));

    const auto limits = std::make_shared<LimitOptions>();
    limits->declare(verbs.add(
        "limit", "Tighten the limits. They can never be loosened", " --rate-limit 5/7200",
        [limits](const Session& session, const Dataset& dataset) {
            if (!limits->rate_limit && !limits->lifetime_cap)
                fail(Errc::bad_input, "give --rate-limit, --lifetime-cap or both");
            return std::vector<Act>{
                {session.chain().registry.call("tightenLimits", {dataset.id, limits->parse(dataset.limits).abi()}),
                 "tightened the limits of " + dataset.name}};
        }));
}

void add_transfer_verbs(Verbs& verbs) {
    const auto successor = std::make_shared<std::string>();
    verbs
        .add("transfer", "Offer the dataset to a new coordinator, which may be a contract", " hospital-1",
             [successor](const Session& session, const Dataset& dataset) {
                 return std::vector<Act>{
                     {session.chain().registry.call("transferCoordinator",
                                                    {dataset.id, session.home().address_of(*successor)}),
                      fmt::format("offered {} to {}, who must now run `bioeth dataset accept`", dataset.name,
                                  *successor)}};
             })
        .option("account", *successor, "A local name or an address. The zero address takes an offer back")
        .required()
        .shown_as("ACCOUNT");
    verbs.add_simple("accept", "Become the coordinator of a dataset that was offered to you", " --as hospital-1",
                     "acceptCoordinator", "you are now the coordinator of {0}");
}

}  // namespace

void add_dataset_governance(Command dataset, const Context& context) {
    Verbs verbs{dataset, context};
    verbs.add_for_accounts("approve", "Let hospitals upload", " hospital-1 hospital-2", "approveContributor",
                           "{1} may upload to {0}");
    verbs.add_for_accounts("remove", "Take hospitals and their uploads off the roster, before the lock", " hospital-2",
                           "removeContributor", "{1} is off the roster of {0}");
    verbs.add_simple("withdraw", "Take your own upload back, before the lock", " --as hospital-1",
                     "withdrawContribution", "your upload no longer counts in {0}");
    verbs.add("lock", "End uploads for good", "", plan_lock);
    verbs.add("finalize", "Publish a locked dataset for queries", "", plan_finalize);
    verbs.add_simple("retire", "End queries for good", "", "retireDataset", "retired {0}");
    add_access_verbs(verbs);
    add_transfer_verbs(verbs);
}

}  // namespace bioeth::cli
