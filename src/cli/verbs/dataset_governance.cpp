#include <nlohmann/json.hpp>

#include "cli/options/about_options.hpp"
#include "cli/options/connect.hpp"
#include "cli/options/rule_options.hpp"
#include "cli/verbs/dataset_verbs.hpp"
#include "client/publish/governance.hpp"

namespace bioeth::cli {
namespace {

using namespace client;

using Planner = std::function<Acts(const Session&, const Dataset&)>;
using Step = std::function<void(const Session&, const Dataset&)>;

/// Which versions a name leads a verb to.
enum class Reach { named, open, access };

/// What is done around the acts, unless they are only printed.
struct Around {
    Step before = [](const Session&, const Dataset&) {};
    Step after = [](const Session&, const Dataset&) {};
};

struct Common {
    std::string name;
    bool print_unsigned = false;
};

void decide(const Context& context, const Common& common, Reach reach, const Planner& plan, const Around& around) {
    const auto session = connect(context);
    const auto dataset = (reach == Reach::open ? find_open_version : find_dataset)(session, common.name);
    if (!common.print_unsigned) around.before(session, dataset);
    Acts acts;
    const bool is_shared = reach == Reach::access && common.name == dataset.name;
    for (const auto& each : is_shared ? with_same_name(session, dataset) : std::vector{dataset})
        std::ranges::move(plan(session, each), std::back_inserter(acts));
    if (common.print_unsigned) return print_calls(context, session, acts);
    perform_and_print(context, session, dataset, acts, [&] { around.after(session, dataset); });
}

class Verbs {
public:
    Verbs(Command dataset, const Context& context, Reach reach) : dataset_{dataset}, context_{context}, reach_{reach} {}

    /// `example` is what follows the dataset's name.
    Command add(const std::string& name, const std::string& summary, const std::string& example, const Planner& plan,
                const Around& around = {}) {
        auto verb = dataset_.verb(name, summary, fmt::format("bioeth dataset {} cardio{}", name, example));
        const auto common = std::make_shared<Common>();
        verb.option("name", common->name, "The dataset").required().shown_as("NAME");
        verb.flag("--unsigned", common->print_unsigned, "Print the call for a multisig or timelock, and send nothing");
        verb.action([&context = context_, reach = reach_, common, plan, around] {
            decide(context, *common, reach, plan, around);
        });
        return verb;
    }

    void add_for_accounts(const std::string& name, const std::string& summary, const std::string& example,
                          decltype(&plan_grant) plan) {
        const auto accounts = std::make_shared<Accounts>();
        auto verb = add(name, summary, example, [=](const Session& session, const Dataset& dataset) {
            return plan(session, dataset, *accounts);
        });
        verb.option("accounts", *accounts, "Local names or addresses").required().shown_as("ACCOUNT");
    }

private:
    Command dataset_;
    const Context& context_;
    Reach reach_;
};

void add_access_verbs(Verbs& verbs) {
    verbs.add_for_accounts("grant", "Let accounts ask", " researcher", plan_grant);
    verbs.add_for_accounts("revoke", "End accounts' grants. Answers that they have stay readable", " researcher",
                           plan_revocation);
    const auto allow_exact = std::make_shared<bool>(false);
    const auto set_open = [allow_exact](bool open) {
        return [=](const Session& session, const Dataset& dataset) {
            return plan_open_access(session, dataset, open, *allow_exact);
        };
    };
    verbs.add("open", "Let anyone ask. Limits count by address, and addresses cost nothing", "", set_open(true))
        .flag("--allow-exact", *allow_exact, "Do so even though the dataset has no noise, or none that lasts");
    verbs.add("close", "End open access. Grants stay", "", set_open(false));

    const auto limits = std::make_shared<LimitOptions>();
    limits->declare(verbs.add("limit", "Tighten the limits. They can never be loosened", " --rate-limit 5/7200",
                              [limits](const Session& session, const Dataset& dataset) {
                                  if (!limits->rate_limit && !limits->lifetime_cap)
                                      fail(Errc::bad_input, "give --rate-limit, --lifetime-cap or both");
                                  return plan_limits(session, dataset, limits->parse(dataset.limits));
                              }));
}

void add_describe_verb(Verbs verbs) {
    const auto options = std::make_shared<AboutOptions>();
    options->declare(verbs.add("describe", "Say what the dataset is, whom to write to, and how it may be used",
                               " --contact access@example.org --duo HMB,NCU",
                               [options](const Session& session, const Dataset& dataset) {
                                   if (!options->are_given())
                                       fail(Errc::bad_input, "give --description, --contact or --duo");
                                   return plan_description(session, dataset, options->applied_to(session, dataset));
                               }));
}

void add_transfer_verbs(Verbs& verbs) {
    const auto successor = std::make_shared<std::string>();
    verbs
        .add("transfer", "Offer the dataset to a new coordinator, which may be a contract", " hospital-1",
             [successor](const Session& session, const Dataset& dataset) {
                 return plan_transfer(session, dataset, *successor);
             })
        .option("account", *successor, "A local name or an address. The zero address takes an offer back")
        .required()
        .shown_as("ACCOUNT");
    verbs.add("accept", "Become the coordinator of a dataset that was offered to you", " --as hospital-1",
              plan_acceptance);
}

}  // namespace

void print_calls(const Context& context, const Session& session, const Acts& acts) {
    Json calls = Json::array();
    std::string text;
    for (const auto& [call, done] : acts) {
        calls.push_back({{"to", checksummed(*call.to)}, {"value", "0"}, {"data", to_hex0x(call.data)}});
        text += fmt::format("{}to   {}\ndata {}", text.empty() ? "" : "\n", checksummed(*call.to), to_hex0x(call.data));
    }
    context.print({{"chain_id", number_of(session.network().chain_id)}, {"calls", calls}}, text);
}

void perform_and_print(const Context& context, const Session& session, const Dataset& dataset, const Acts& acts,
                       const std::function<void()>& after) {
    const auto receipts = perform(session, acts, [&](const std::string& done) {
        if (!context.json) fmt::print("{}\n", done);
    });
    after();
    Json result{{"name", dataset.name}};
    try {
        if (context.json) result = dataset_json(session, read_dataset(session, dataset.id));
    } catch (const Error& error) {
        // The transactions have taken effect, and the exit status must say so.
        warn(fmt::format("it is done, but the dataset could not be read back: {}", error.what()));
    }
    result.update({{"transactions", receipts.size()}, {"gas", client::total_gas(receipts)}});
    context.print(result, "");
}

void add_dataset_governance(Command dataset, const Context& context) {
    Verbs verbs{dataset, context, Reach::open};
    verbs.add_for_accounts("approve", "Let hospitals upload", " hospital-1 hospital-2", plan_approval);
    verbs.add_for_accounts("remove", "Take hospitals and their uploads off the roster, before the lock", " hospital-2",
                           plan_removal);

    verbs.add("lock", "End uploads to this version", "", plan_lock);
    verbs.add("finalize", "Publish a locked dataset for queries", "", plan_finalizing,
              {.before = prepare_finalizing, .after = await_ready});
    Verbs{dataset, context, Reach::named}.add(
        "retire", "End a version for good. The one before comes back if it has lost no table", "", plan_retirement);
    add_describe_verb({dataset, context, Reach::named});
    Verbs of_policy{dataset, context, Reach::access};
    add_access_verbs(of_policy);
    add_transfer_verbs(of_policy);
}

}  // namespace bioeth::cli
