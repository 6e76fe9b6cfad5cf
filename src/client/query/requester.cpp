#include "client/query/requester.hpp"

#include <deque>
#include <future>

#include "client/dataset/holders.hpp"
#include "protocol/refusals.hpp"

namespace bioeth::client {
namespace {

/// `clock` has begun the step of computing.
Answer decrypt(const Session& session, const Dataset& dataset, Release release, const QueryObserver& observer,
               StepClock clock) {
    __uint128_t value = 0;
    session.in_epoch([&](const protocol::Epoch& epoch) {
        observer.on_step(QueryStep::compute);
        auto result = session.coprocessors_of(epoch.committee)
                          .result(release.result, session.sender().key(), observer.on_progress);
        observer.on_step(QueryStep::decrypt);
        clock.begin(QueryStep::decrypt);
        value = session.key_parties_of(epoch).decrypt(session.sender().key(), dataset.beacon, release.result,
                                                      std::move(result));
    });
    auto answer = Answer::read(dataset, value, std::move(release));
    answer.times = clock.times();
    return answer;
}

/// A few at a time, so that the coprocessors have work while one is being decrypted.
std::vector<Answer> decrypt_all(const Session& session, const Dataset& dataset, const std::vector<Release>& releases,
                                const QueryObserver& observer, StepClock clock) {
    constexpr std::size_t kAtOnce = 3;
    clock.begin(QueryStep::compute);
    if (releases.size() == 1) return {decrypt(session, dataset, releases.front(), observer, clock)};
    observer.on_step(QueryStep::compute);
    std::deque<std::future<Answer>> opening;
    std::vector<Answer> answers;
    while (answers.size() < releases.size()) {
        while (opening.size() < std::min(kAtOnce, releases.size() - answers.size())) {
            const auto& release = releases[answers.size() + opening.size()];
            opening.push_back(std::async(std::launch::async,
                                         [&, next = &release] { return decrypt(session, dataset, *next, {}, clock); }));
        }
        answers.push_back(opening.front().get());
        opening.pop_front();
        observer.on_progress(answers.size(), releases.size());
    }
    return answers;
}

}  // namespace

void check_may_ask(const Session& session, const Dataset& dataset, std::uint64_t queries) {
    const auto& chain = session.chain();
    const auto& requester = session.address();
    (void)chain.rpc.call(chain.registry.call("checkAccess", {dataset.id, requester}));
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
    return ask_list(session, dataset, panel, {&question, 1}, std::nullopt, observer).front();
}

std::vector<Answer> ask_list(const Session& session, const Dataset& dataset, const Panel& panel,
                             std::span<const Question> questions, std::optional<Pad> pad,
                             const QueryObserver& observer) {
    observer.on_step(QueryStep::check);
    StepClock clock{QueryStep::check};
    check_may_ask(session, dataset, questions.size());
    bool is_signed = false;
    bool is_paid = false;
    auto watcher = observer;
    watcher.on_step = [&](QueryStep step) {
        clock.begin(step);
        observer.on_step(step);
    };
    watcher.on_signed = [&](const chain::Sent& sent) {
        is_signed = true;
        if (observer.on_signed) observer.on_signed(sent);
    };
    watcher.on_paid = [&](const Ticket& ticket) {
        is_paid = true;
        observer.on_paid(ticket);
    };
    std::vector<Release> releases;
    while (releases.empty()) {
        const auto before = session.chain().newest_epoch();
        try {
            session.in_epoch([&](const auto& epoch) { session.key_parties_of(epoch).check_ready(dataset.beacon); });
            require_holders(session, session.coprocessors_of(before.committee), dataset);
            releases = tier_of(dataset).ask_list(session, dataset, panel, questions, std::exchange(pad, {}), watcher);
        } catch (const Error& error) {
            const bool may_have_paid = is_paid || (is_signed && error.code() != Errc::refused);
            // The host contracts take no attestation of coprocessors that have just been replaced.
            if (may_have_paid || session.chain().newest_epoch().plan == before.plan) throw;
        }
    }
    return decrypt_all(session, dataset, releases, observer, clock);
}

Dataset dataset_of_query(const Session& session, std::uint64_t query_id, const std::optional<std::string>& name) {
    const auto named = name ? std::optional{find_dataset(session, *name)} : std::nullopt;
    std::map<protocol::DatasetId, Dataset> found;
    for (const auto* tier : session.tiers()) {
        for (const auto& [address, beacon] : session.chain().beacons) {
            if (!tier->works_on(beacon) || (named && (named->tier != tier || named->beacon != address))) continue;
            const auto id = tier->find_query(session, beacon, query_id, named ? &*named : nullptr);
            if (id && (!named || named->id == *id)) found.try_emplace(*id, read_dataset(session, *id));
        }
    }
    if (found.empty())
        fail(Errc::bad_input, "this account has no query {}{}", query_id,
             named ? " on " + named->name : "; if it is an old one, name its dataset");
    if (found.size() > 1) {
        fail(Errc::bad_input, "both {} and {} have a query {} of this account's; name the dataset",
             found.begin()->second.name, found.rbegin()->second.name, query_id);
    }
    return found.begin()->second;
}

Answer resume(const Session& session, const Dataset& dataset, std::uint64_t query_id, const QueryObserver& observer) {
    observer.on_step(QueryStep::chain);
    const StepClock clock{QueryStep::chain};
    return decrypt_all(session, dataset, {tier_of(dataset).resume(session, dataset, query_id, observer)}, observer,
                       clock)
        .front();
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
