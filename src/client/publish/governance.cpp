#include "client/publish/governance.hpp"

#include <set>
#include <thread>

#include "client/dataset/holders.hpp"
#include "client/dataset/protection.hpp"
#include "client/publish/update.hpp"
#include "core/reason.hpp"

namespace bioeth::client {
namespace {

/// In `done`, {0} is the dataset and {1} the account.
Acts for_each_account(const Session& session, const Dataset& dataset, const Accounts& accounts,
                      std::string_view function, std::string_view done) {
    Acts acts;
    for (const auto& account : accounts) {
        auto call = registry_of(session, dataset).call(function, {dataset.id, session.home().address_of(account)});
        const auto repeats = [&](const Act& earlier) { return earlier.call.data == call.data; };
        if (std::ranges::none_of(acts, repeats))
            acts.push_back({std::move(call), fmt::format(fmt::runtime(done), dataset.label(), account)});
    }
    return acts;
}

/// Coprocessors speak of the confirmed block, and the lock takes the uploads of the latest.
void wait_for_confirmed_uploads(const Session& session, const Dataset& dataset) {
    constexpr double kPatienceSeconds = 1800;
    const auto uploads_at = [&](chain::BlockNumber block) {
        std::set<std::pair<chain::Address, std::uint64_t>> uploads;
        const auto roster = registry_of(session, dataset).read("getRoster", {dataset.id}, block);
        for (const auto& seat : roster.items()) {
            if (seat["complete"].flag())
                uploads.emplace(seat["account"].as<chain::Address>(), seat["revision"].number());
        }
        return uploads;
    };
    const Stopwatch stopwatch;
    for (bool is_first = true; uploads_at(session.chain().confirmed_block()) != uploads_at({}); is_first = false) {
        if (stopwatch.seconds() > kPatienceSeconds)
            fail(Reason::not_confirmed, "the last upload", session.network().confirmations);
        if (is_first) session.notify()("waiting until the last change to the uploads is confirmed");
        std::this_thread::sleep_for(std::chrono::seconds{1});
    }
}

/// After the lock, nobody can upload again what is lost.
void check_uploads_are_held(const Session& session, const Dataset& dataset) {
    wait_for_confirmed_uploads(session, dataset);
    const auto holders = holders_of(session, dataset);
    session.notify()(holders.describe(session.home(), ""));
    const auto lost = holders.lost();
    for (const auto& seat : roster_of(session, dataset)) {
        if (!seat.uploaded || std::ranges::count(lost, seat.account) == 0) continue;
        fail(Reason::too_few_holders,
             fmt::format("no coprocessor holds the upload of {}, so {} could never answer; have it uploaded again, or "
                         "run `bioeth dataset remove`",
                         session.home().label_of(seat.account), dataset.name));
    }
    holders.require_agreed_roster(session.home(),
                                  "they must upload again before the lock, or the coordinator restore that roster");
    if (!holders.can_answer())
        session.notify()(
            fmt::format("warning: an answer takes {} coprocessor(s) that hold everything", holders.quorum));
}

}  // namespace

Acts plan_approval(const Session& session, const Dataset& dataset, const Accounts& hospitals) {
    return for_each_account(session, dataset, hospitals, "approveContributor", "{1} may upload to {0}");
}

Acts plan_removal(const Session& session, const Dataset& dataset, const Accounts& hospitals) {
    return for_each_account(session, dataset, hospitals, "removeContributor", "{1} is off the roster of {0}");
}

Acts plan_lock(const Session& session, const Dataset& dataset) {
    if (dataset.version.number > 1 && dataset.stage < Stage::locked) {
        const auto update = Update::of(session, dataset);
        session.notify()(update.describe(session.home()));
        update.require_nobody_lost(session.home());
    }
    for (const auto& seat : roster_of(session, dataset)) {
        if (!seat.uploaded)
            session.notify()(fmt::format("warning: {} has no complete upload", session.home().label_of(seat.account)));
    }
    if (dataset.stage == Stage::uploading && dataset.tier != nullptr) check_uploads_are_held(session, dataset);
    return {{registry_of(session, dataset).call("lockContributors", {dataset.id}),
             fmt::format("locked {} with {} complete upload(s)", dataset.label(), dataset.complete_contributors)}};
}

Acts plan_retirement(const Session& session, const Dataset& dataset) {
    auto done = "retired " + dataset.label();
    if (dataset.version.number > 1 && dataset.version.current == dataset.id) {
        const auto before = read_dataset(session, dataset.supersedes);
        const auto* const obstacle = dataset.version.is_stopped()           ? "a hospital has withdrawn"
                                     : before.stage == Stage::retired       ? "it is retired too"
                                     : dataset.version.policy == dataset.id ? "it has grants and limits of its own"
                                     : !dataset.version.keeps_all           ? "a table of it has been replaced"
                                                                            : nullptr;
        done += obstacle == nullptr
                    ? fmt::format("; {} answers again", before.label())
                    : fmt::format(
                          ". {} cannot answer again, since {}. Nothing answers until `bioeth dataset revise` "
                          "has brought a next version",
                          before.label(), obstacle);
    }
    return {{registry_of(session, dataset).call("retireDataset", {dataset.id}), done}};
}

Acts plan_grant(const Session& session, const Dataset& dataset, const Accounts& researchers) {
    return for_each_account(session, dataset, researchers, "grantQueryAccess", "{1} may query {0}");
}

Acts plan_revocation(const Session& session, const Dataset& dataset, const Accounts& researchers) {
    return for_each_account(session, dataset, researchers, "revokeQueryAccess", "{1} no longer has a grant for {0}");
}

Acts plan_open_access(const Session& session, const Dataset& dataset, bool open, bool allow_exact) {
    const auto exact =
        open && !allow_exact ? lack_of_noise(dataset, [&] { return panel_of(session, dataset); }) : std::nullopt;
    // Without any noise, the registry refuses by itself.
    if (exact && dataset.rules.noise_bound > 0) {
        throw error_for(Reason::exact_open_access_unacknowledged)
            .reworded(fmt::format(
                "open access would give everyone the dataset's exact counts: {}; pass --allow-exact if you mean that",
                *exact));
    }
    const auto left = dataset.budget_left();
    if (open && left) {
        session.notify()(
            fmt::format("warning: any stranger can then use up the {} queries that the dataset has left. A public "
                        "gateway needs only a grant: see `bioeth serve --public`",
                        *left));
    }
    // The registry knows only of bounded noise.
    return {{registry_of(session, dataset).call("setOpenAccess", {dataset.id, open, allow_exact || left.has_value()}),
             fmt::format("{} may query {}", open ? "anyone" : "only accounts with a grant", dataset.name)}};
}

Acts plan_limits(const Session& session, const Dataset& dataset, const Limits& limits) {
    return {{registry_of(session, dataset).call("tightenLimits", {dataset.id, limits.abi()}),
             "tightened the limits of " + dataset.name}};
}

Acts plan_description(const Session& session, const Dataset& dataset, const About& about) {
    return {{descriptions_of(session).call("describe", {dataset.id, about.document()}), "described " + dataset.name}};
}

Acts plan_transfer(const Session& session, const Dataset& dataset, const std::string& successor) {
    return for_each_account(session, dataset, {successor}, "transferCoordinator",
                            "offered {0} to {1}, who must now run `bioeth dataset accept`");
}

Acts plan_acceptance(const Session& session, const Dataset& dataset) {
    return {{registry_of(session, dataset).call("acceptCoordinator", {dataset.id}),
             fmt::format("you are now the coordinator of {}", dataset.name)}};
}

std::vector<Dataset> with_same_name(const Session& session, const Dataset& dataset) {
    if (dataset.version.current == dataset.id || dataset.is_replaced()) return {dataset};
    const auto current = read_dataset(session, dataset.version.current);
    const bool is_apart = current.name == dataset.name && current.version.policy != dataset.version.policy;
    return is_apart && current.stage != Stage::retired ? std::vector{dataset, current} : std::vector{dataset};
}

Acts plan_finalizing(const Session& session, const Dataset& dataset) {
    const auto& tier = tier_of(dataset);
    Acts acts;
    if (dataset.stage == Stage::locked) {
        for (auto& call : tier.calls_before_finalizing(session, dataset))
            acts.push_back({std::move(call), "prepared " + dataset.name});
    }
    // Released contracts cannot learn that another version answers in their dataset's place.
    const auto before =
        dataset.version.number > 1 ? std::optional{read_dataset(session, dataset.supersedes)} : std::nullopt;
    const bool must_retire = before && before->version.is_earlier && before->stage != Stage::retired;
    if (dataset.stage != Stage::finalized || !must_retire) {
        acts.push_back({beacon_of(session, dataset).call("finalizeDataset", {dataset.id}),
                        fmt::format("finalized {}; it now takes queries", dataset.label())});
    }
    if (must_retire)
        acts.push_back(
            {registry_of(session, *before).call("retireDataset", {before->id}), "retired " + before->label()});
    return acts;
}

void prepare_finalizing(const Session& session, const Dataset& dataset) {
    if (dataset.stage == Stage::locked) tier_of(dataset).prepare_finalizing(session, dataset);
}

void await_ready(const Session& session, const Dataset& dataset) try {
    tier_of(dataset).await_ready(session, dataset);
} catch (const Error& error) {
    session.notify()(fmt::format("warning: the tables are not summed yet, so the first query may be slow or fail: {}",
                                 error.what()));
}

Receipts perform(const Session& session, const Acts& acts, const Notify& on_done) {
    for (const auto& act : acts) (void)session.chain().rpc.call(act.call, session.address());
    Receipts receipts;
    for (const auto& act : acts) {
        receipts.push_back(session.sender().send(act.call));
        on_done(act.done);
    }
    return receipts;
}

}  // namespace bioeth::client
