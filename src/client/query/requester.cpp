#include "client/query/requester.hpp"

#include "client/dataset/holders.hpp"
#include "protocol/refusals.hpp"

namespace bioeth::client {
namespace {

/// Calls `function` under the mutex.
template <typename Function>
auto one_at_a_time(std::mutex& mutex, Function function) {
    return [&mutex, function](auto... arguments) {
        const std::lock_guard lock{mutex};
        function(std::move(arguments)...);
    };
}

/// Sees the questions through to their release, and begins again if the committee changes before any is paid for.
void pay_for(const Session& session, const Dataset& dataset, const Panel& panel, std::span<const Question> questions,
             const QueryObserver& observer, std::mutex& observing, const OnReleased& on_released) {
    // By their first questions.
    std::set<std::size_t> runs_in_doubt;
    const QueryObserver watcher{.on_step = one_at_a_time(observing, observer.on_step),
                                .on_paying = one_at_a_time(observing, observer.on_paying),
                                .on_signed = one_at_a_time(observing,
                                                           [&](Run run, const chain::Sent& sent) {
                                                               runs_in_doubt.insert(run.first);
                                                               observer.on_signed(run, sent);
                                                           }),
                                .on_refused = one_at_a_time(observing,
                                                            [&](Run run) {
                                                                runs_in_doubt.erase(run.first);
                                                                observer.on_refused(run);
                                                            }),
                                .on_paid = one_at_a_time(observing, observer.on_paid),
                                .on_progress = one_at_a_time(observing, observer.on_progress)};
    while (true) {
        const auto before = session.chain().newest_epoch();
        try {
            session.in_epoch([&](const auto& epoch) { session.key_parties_of(epoch).check_ready(dataset.beacon); });
            require_holders(session, session.coprocessors_of(before.committee), dataset);
            return tier_of(dataset).ask_list(session, dataset, panel, questions, watcher, on_released);
        } catch (const Error&) {
            // The host contracts take no attestation of coprocessors that have just been replaced.
            if (!runs_in_doubt.empty() || session.chain().newest_epoch().plan == before.plan) throw;
        }
    }
}

}  // namespace

void check_may_ask(const Session& session, const Dataset& dataset, std::uint64_t queries) {
    const auto& chain = session.chain();
    const auto& requester = session.address();
    // Released contracts learn of neither.
    if (dataset.version.is_earlier && chain.registries.has_versions()) {
        const auto version = chain.registries.read(dataset.id).version;
        if (version.current != dataset.id) fail(Reason::version_replaced);
        if (version.is_stopped()) fail(Reason::hospital_withdrew);
    }
    (void)chain.rpc.call(registry_of(session, dataset).call("checkAccess", {dataset.id, requester}));
    const auto quota = quota_of(session, dataset, requester);
    if (queries == 0 || quota.now.value_or(queries) >= queries) return;
    if (quota.budget == 0U)
        throw protocol::contract_error("PackedBeacon", Reason::budget_spent,
                                       {dataset.id, dataset.rules.privacy.value().budget});
    if (!quota.next_free_block)
        throw protocol::registry_error(Reason::lifetime_cap_reached,
                                       {dataset.id, requester, dataset.limits.lifetime_queries});
    // The quota is read in the latest block, and a query would land in the next.
    if (*quota.now == 0 && *quota.next_free_block > chain.rpc.block_number() + 1) {
        throw protocol::registry_error(Reason::rate_limit_reached, {dataset.id, requester, *quota.next_free_block});
    }
    if (queries > 1) fail(Reason::quota_too_small, queries, *quota.now);
}

Answer ask(const Session& session, const Dataset& dataset, const Panel& panel, const Question& question,
           const QueryObserver& observer) {
    std::optional<Answer> answer;
    ask_list(session, dataset, panel, {&question, 1}, observer, [&](Answer given) { answer = std::move(given); });
    return std::move(answer).value();
}

void ask_list(const Session& session, const Dataset& dataset, const Panel& panel, std::span<const Question> questions,
              const QueryObserver& observer, const OnAnswer& on_answer) {
    observer.on_step(QueryStep::check);
    StepClock clock{QueryStep::check};
    check_may_ask(session, dataset, questions.size());
    auto timed = observer;
    timed.on_step = [&](QueryStep step) {
        clock.begin(step);
        observer.on_step(step);
    };

    std::mutex observing;
    if (questions.size() == 1) {
        std::optional<Release> release;
        pay_for(session, dataset, panel, questions, timed, observing, [&](Release paid) { release = std::move(paid); });
        clock.begin(QueryStep::compute);
        return on_answer(open_release(session, dataset, std::move(release).value(), observer, clock));
    }

    std::size_t answered = 0;
    Opener opener{session, dataset, one_at_a_time(observing, [&](Answer answer) {
                      on_answer(std::move(answer));
                      observer.on_progress(++answered, questions.size());
                  })};
    bool is_first = true;
    pay_for(session, dataset, panel, questions, timed, observing, [&](Release release) {
        if (std::exchange(is_first, false)) one_at_a_time(observing, observer.on_step)(QueryStep::compute);
        opener.add(std::move(release), clock);
    });
    opener.finish();
}

Dataset dataset_of_query(const Session& session, std::uint64_t query_id, const std::optional<std::string>& name) {
    std::map<protocol::DatasetId, Dataset> found;
    const auto search = [&](const Tier& tier, const protocol::Beacon& beacon, const Dataset* only) {
        const auto id = tier.find_query(session, beacon, query_id, only);
        if (id && (only == nullptr || only->id == *id)) found.try_emplace(*id, read_dataset(session, *id));
    };
    if (name) {
        const auto named = find_dataset(session, *name).name;
        for (const auto& each : find_versions(session, *name)) {
            if (each.name == named && each.tier != nullptr) search(*each.tier, beacon_of(session, each), &each);
        }
    } else {
        for (const auto* tier : session.tiers()) {
            for (const auto& [address, beacon] : session.chain().beacons) {
                if (tier->works_on(beacon)) search(*tier, beacon, nullptr);
            }
        }
    }
    if (found.empty())
        fail(Errc::bad_input, "this account has no query {}{}", query_id,
             name ? " on " + printable(*name) : "; if it is an old one, name its dataset");
    if (found.size() > 1) {
        fail(Errc::bad_input, "both {} and {} have a query {} of this account's; name the dataset",
             found.begin()->second.label(), found.rbegin()->second.label(), query_id);
    }
    return found.begin()->second;
}

Answer resume(const Session& session, const Dataset& dataset, std::uint64_t query_id, const QueryObserver& observer) {
    observer.on_step(QueryStep::chain);
    StepClock clock{QueryStep::chain};
    auto release = tier_of(dataset).resume(session, dataset, query_id, observer);
    clock.begin(QueryStep::compute);
    return open_release(session, dataset, std::move(release), observer, clock);
}

std::vector<Ticket> own_queries_in(const Session& session, const Dataset& dataset,
                                   const std::vector<chain::Log>& logs) {
    std::vector<Ticket> tickets;
    for (const auto& log : logs) {
        const auto event = beacon_of(session, dataset).decode(log);
        if (event && event->name == tier_of(dataset).paying_event() &&
            event->fields["dataset"].as<protocol::DatasetId>() == dataset.id &&
            event->fields["requester"].as<chain::Address>() == session.address())
            tickets.push_back({event->fields["queryId"].number(), log.block, {}});
    }
    return tickets;
}

std::vector<Ticket> tickets_from(const Session& session, const Dataset& dataset, const chain::Sent& sent) {
    const auto receipt = session.sender().outcome_of(sent);
    if (!receipt) return {};
    auto tickets = own_queries_in(session, dataset, receipt->logs);
    for (auto& ticket : tickets) ticket = {ticket.query_id, receipt->block, receipt->block_hash};
    return tickets;
}

std::optional<Answer> redeem(const Session& session, const Dataset& dataset, const Ticket& ticket,
                             const QueryObserver& observer) try {
    if (ticket.is_void(session.chain().rpc)) return std::nullopt;
    auto answer = resume(session, dataset, ticket.query_id, observer);
    ticket.require_not_void(session.chain().rpc);
    return answer;
} catch (const Error& error) {
    // Anyone may cancel a scan that has gone stale.
    if (error.reason() != Reason::query_cancelled) throw;
    return std::nullopt;
}

}  // namespace bioeth::client
