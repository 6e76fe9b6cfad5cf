#include "client/operate/committee_change.hpp"

#include <nlohmann/json.hpp>

#include "cli/options/connect.hpp"
#include "cli/options/operators.hpp"
#include "cli/options/output_path.hpp"
#include "cli/reports/committee_report.hpp"
#include "cli/reports/custody.hpp"
#include "cli/verbs/committee_verbs.hpp"
#include "client/operate/weaknesses.hpp"
#include "core/clock.hpp"
#include "core/reason.hpp"
#include "http/url.hpp"
#include "kms/change_folder.hpp"

namespace bioeth::cli {
namespace {

struct OfferOptions {
    std::optional<std::string> url;
    std::string output;
};

struct ChangeOptions {
    std::vector<std::string> offers;
    std::optional<std::uint64_t> tolerate;
    std::vector<std::string> coprocessors;
    std::optional<std::uint64_t> quorum;
    std::uint64_t days = 7;
    std::string output;
};

struct ApprovalOptions {
    std::string plan;
    bool yes = false;
    bool trust = false;
};

template <typename Parsed>
Parsed read_public(const std::string& path) {
    const auto stored = read_file(path, committee::Plan::kLargest);
    try {
        return Parsed::parse(stored);
    } catch (const Error& error) {
        throw error.reworded(fmt::format("{}: {}", path, error.what()));
    }
}

void make_offer(const Context& context, const OfferOptions& options) {
    const auto session = connect(context);
    const auto domain = committee::council_domain(session.network().chain_id, session.chain().council().address());
    const auto epoch = session.chain().newest_epoch();
    const auto place = epoch.committee.place_of(session.home().address_of(context.account));
    if (!place && !options.url) fail(Errc::bad_input, "this account is no key party yet, so --url is required");
    const auto url = options.url ? *options.url : epoch.committee.parties[*place].url;
    http::check_public_url(url, "--url");
    const auto secrets = committee::OfferSecrets::generate();
    const auto offer = committee::Offer::make(domain, epoch.number, session.sender().key(), url, secrets);
    AtomicFile file{options.output};
    file.write(bytes_of(offer.json().dump(2) + "\n"));
    kms::ChangeFolder{session.home().path(), offer.seat.account}.keep_offer(secrets);
    file.commit();
    context.print({{"file", options.output}, {"signing_key", checksummed(offer.seat.signing_key)}},
                  fmt::format("{}\nGive {}, which has no secret, to whoever makes the plan.",
                              labelled("signing key", checksummed(offer.seat.signing_key)), options.output));
}

void make_plan(const Context& context, const ChangeOptions& options) {
    constexpr std::uint64_t kMostDays = 30;
    constexpr std::uint64_t kDaySeconds = 86'400;
    if (options.days == 0 || options.days > kMostDays) fail(Errc::bad_input, "--days must be from 1 to {}", kMostDays);
    require_distinct_output(options.output, options.offers, {});
    const auto session = connect(context);
    const auto& chain = session.chain();
    const auto council = chain.council();
    const auto current = chain.newest_epoch();
    const auto tolerated = options.tolerate.value_or((options.offers.size() - 1) / 3);
    committee::Plan plan{
        .chain_id = chain.network.chain_id,
        .council = council.address(),
        .key_set = chain.key_set_id(),
        .epoch = current.number,
        .previous = current.plan,
        .nonce = council.read("getNonces")["plan"].number(),
        .expiry = std::max(unix_time(), chain.rpc.recent_block().timestamp) + options.days * kDaySeconds,
        .tolerated = static_cast<unsigned>(std::min<std::uint64_t>(tolerated, options.offers.size())),
        .quorum = current.committee.quorum,
        .coprocessors = current.committee.coprocessors};
    std::ranges::transform(options.offers, std::back_inserter(plan.offers), read_public<committee::Offer>);
    if (!options.coprocessors.empty()) plan.coprocessors = read_seats(session.home(), options.coprocessors);
    if (plan.coprocessors.size() != current.committee.coprocessors.size())
        plan.quorum = plan.coprocessors.size() / 2 + 1;
    plan.quorum = options.quorum.value_or(plan.quorum);
    plan.check();
    require_possible(chain, plan);
    write_file(options.output, plan.serialize());
    context.print(
        {{"file", options.output},
         {"plan", to_hex(plan.id())},
         {"next", committee_json(session.home(), plan.committee())}},
        fmt::format("{}\nGive {} to the old and the new key parties, who each run `bioeth committee approve` on it.",
                    describe_change(session.home(), current.committee, plan), options.output));
}

/// The chosen account's, if the plan is any business of its.
kms::ChangeFolder folder_for(const client::Session& session, const protocol::Committee& current,
                             const committee::Plan& plan) {
    const auto account = session.home().address_of(session.account());
    if (!current.place_of(account) && !plan.committee().place_of(account)) {
        fail(Errc::bad_input, "{} is a key party neither today nor in the plan; name the service's account with --as",
             checksummed(account));
    }
    return {session.home().path(), account};
}

void approve_plan(const Context& context, const ApprovalOptions& options) {
    const auto plan = read_public<committee::Plan>(options.plan);
    const auto session = connect(context);
    const auto current = require_possible(session.chain(), plan).committee;
    const auto folder = folder_for(session, current, plan);
    folder.check_may_approve(plan);
    note(describe_change(session.home(), current, plan));
    const auto quorum = plan.committee().coprocessor_quorum();
    if (const auto weakness = client::weakness_of(quorum); weakness && quorum != current.coprocessor_quorum())
        require_no_weakness({*weakness}, options.trust);
    if (!options.yes &&
        !is_confirmed("Those who join get the key. Has each key party of the plan told you, by a way that "
                      "you trust, that this is its account and its signing key, and that it sees the same plan id?"))
        fail(Errc::bad_input, "the plan was not confirmed; answer at a terminal, or check it and pass --yes");
    folder.approve(plan);
    context.print({{"plan", to_hex(plan.id())}},
                  fmt::format("approved. Once {} of today's key parties and all of the plan's have, anyone can run "
                              "`bioeth committee run`",
                              current.consent()));
}

void run_plan(const Context& context, const std::string& path) {
    const auto plan = read_public<committee::Plan>(path);
    const auto session = connect(context);
    carry_out(session, plan);
    Json calls = Json::array();
    auto text =
        fmt::format("epoch {} has begun. Each key party wipes its old share once that is final", plan.epoch + 1);
    for (const auto& call : client::calls_for_owner(session.chain())) {
        text += calls.empty() ? "\nThe host contracts' owner must now make these calls:\n" : "\n";
        text += describe_call(call);
        calls.push_back(call_json(call));
    }
    context.print({{"epoch", plan.epoch + 1}, {"calls_for_owner", calls}}, text);
}

void cancel_plan(const Context& context, const std::string& path) {
    const auto plan = read_public<committee::Plan>(path);
    const auto session = connect(context);
    const auto current = require_possible(session.chain(), plan).committee;
    folder_for(session, current, plan).withdraw(plan);
    if (session.chain().council().pending() != plan.id()) {
        context.print({{"cancelled", false}},
                      "this key party will take no step of the plan, which the council does not hold");
        return;
    }
    note("this key party will take no further step of the plan");
    cancel(session, plan);
    context.print({{"cancelled", true}}, "the plan is cancelled, and another can be proposed");
}

void add_plan_verb(Command committee, const Context& context) {
    auto verb = committee.verb("plan", "Write the plan for the next committee, from its key parties' offers",
                               "bioeth committee plan --key-party a.offer b.offer c.offer e.offer -o change.plan");
    const auto options = std::make_shared<ChangeOptions>();
    verb.option("--key-party", options->offers, "The offer of each party that stays or joins")
        .required()
        .shown_as("FILE");
    verb.option("--tolerate", options->tolerate,
                "Key parties that may collude or lie; as many as there can be by default");
    verb.option("--coprocessor", options->coprocessors, "Every coprocessor that stays or joins; today's by default")
        .shown_as("ACCOUNT=URL");
    verb.option("--quorum", options->quorum,
                "Coprocessors that must agree; the smallest majority if their number changes");
    verb.option("--days", options->days, "The plan expires after so many");
    verb.option("-o,--output", options->output, "The plan, which has no secret").required().shown_as("FILE");
    verb.action([&context, options] { make_plan(context, *options); });
}

}  // namespace

void add_committee_change(Command committee, const Context& context) {
    auto offering = committee.verb("offer", "Make this key party's keys for the next committee, in its service's home",
                                   "bioeth committee offer --url https://e.example.org -o e.offer --as signer");
    const auto offer = std::make_shared<OfferOptions>();
    offering.option("--url", offer->url, "Where it will serve; as today by default").shown_as("URL");
    offering.option("-o,--output", offer->output, "The offer").required().shown_as("FILE");
    offering.action([&context, offer] { make_offer(context, *offer); });

    add_plan_verb(committee, context);

    const auto chosen = std::make_shared<ApprovalOptions>();
    const auto on_plan = [&](const std::string& name, const std::string& summary, const std::string& account) {
        auto verb =
            committee.verb(name, summary, fmt::format("bioeth committee {} change.plan --as {}", name, account));
        verb.option("plan", chosen->plan, "From `bioeth committee plan`").required().shown_as("FILE");
        return verb;
    };
    auto approving =
        on_plan("approve", "Read a plan in words, and let this home's key party take part in it", "signer");
    approving.flag("--yes", chosen->yes, "Do not ask, since the plan has been checked");
    approving.flag("--trust", chosen->trust, "Accept a new quorum that is one coprocessor, or no majority");
    approving.action([&context, chosen] { approve_plan(context, *chosen); });
    on_plan("run", "Carry out an approved plan, at this account's expense. Run it again to resume", "coordinator")
        .action([&context, chosen] { run_plan(context, chosen->plan); });
    on_plan("cancel", "Take back this key party's approval. Once enough have, the council drops the plan", "signer")
        .action([&context, chosen] { cancel_plan(context, chosen->plan); });
}

}  // namespace bioeth::cli
