#include "gateway/counter.hpp"

#include <set>

#include "gateway/failure.hpp"

namespace bioeth::gateway {
namespace {

constexpr std::size_t kMostRemembered = 100'000;

Watcher watcher_of(Status& status, Visit* visit, const Counter::OnStatus& on_status) {
    const auto report = [&on_status](const Status& now) {
        if (on_status) on_status(now);
    };
    return {
        .on_step =
            [&status, visit, report](client::QueryStep step) {
                // Resuming reports this step too, but has encrypted nothing.
                if (visit != nullptr && status.step == client::QueryStep::encrypt && step == client::QueryStep::chain)
                    visit->spend();
                report(status = {step, status.part});
            },
        .on_progress =
            [&status, report](std::uint64_t done, std::uint64_t total) {
                report({status.step, status.part, done, total});
            }};
}

}  // namespace

Counter::Claim::Claim(Counter& counter, const Dataset& dataset, const std::vector<Key>& keys)
    : counter_{counter}, budget_{dataset.budget.is_zero() ? dataset.id : dataset.budget}, keys_{keys} {
    const std::lock_guard lock{counter_.mutex_};
    counter_.claims_.push_back(this);
    const auto is_unpaid = [&](const Key& key) { return !counter_.entries_.contains(key); };
    if (std::ranges::none_of(keys_, is_unpaid)) return;
    std::set<Key> unpaid;
    for (const auto* claim : counter_.claims_) {
        if (claim->budget_ == budget_)
            std::ranges::copy_if(claim->keys_, std::inserter(unpaid, unpaid.end()), is_unpaid);
    }
    unpaid_ = unpaid.size();
}

Counter::Claim::~Claim() {
    const std::lock_guard lock{counter_.mutex_};
    counter_.claims_.remove(this);
}

std::vector<Counter::Key> Counter::keys_of(const Dataset& dataset, const Panel& panel,
                                           const std::vector<Wanted>& wanted, const Visit* visit) {
    std::vector<Key> keys;
    for (const auto& [marker, groups] : wanted) {
        for (const auto& group : groups)
            keys.push_back({dataset.id, dataset.created_block, panel.question(marker, group),
                            visit != nullptr ? visit->address() : ""});
    }
    return keys;
}

std::uint64_t Counter::cost_of(const Dataset& dataset, const Panel& panel, const std::vector<Wanted>& wanted,
                               const Visit* visit) {
    return need_of(keys_of(dataset, panel, wanted, visit)).unpaid;
}

void Counter::check_quota(const Dataset& dataset, std::uint64_t queries) const try {
    backend_.check_may_ask(dataset, queries);
} catch (const Error& error) {
    if (!is_about_quota(error)) throw;
    throw QuotaError{error, backend_.allowance(dataset).wait};
}

std::vector<Tally> Counter::count(const Dataset& dataset, const Panel& panel, const std::vector<Wanted>& wanted,
                                  Visit* visit, const OnStatus& on_status) try {
    const auto keys = keys_of(dataset, panel, wanted, visit);
    std::optional<Turnstile::Turn> turn;
    if (const auto need = need_of(keys); need.unanswered > 0) {
        if (visit != nullptr) visit->set_aside(need.unpaid);
        turn.emplace(turnstile_);
    }
    const Claim claim{*this, dataset, keys};
    // This checks access even when every cell is cached, so a revoked grant also stops cached answers.
    backend_.check_may_ask(dataset, claim.unpaid());

    std::vector<Tally> tallies;
    std::size_t part = 0;
    for (const auto& each : wanted) {
        auto& parts = tallies.emplace_back().parts;
        for (; parts.size() < each.groups.size(); ++part) {
            Status status{.part = part};
            parts.push_back(obtain(dataset, panel, keys[part], watcher_of(status, visit, on_status)));
            if (!each.marker.gene.empty()) parts.back().answer.genotypes.reset();
        }
    }
    return tallies;
} catch (const Error& error) {
    if (!is_about_quota(error)) throw;
    throw QuotaError{error, backend_.allowance(dataset).wait};
}

Counter::Need Counter::need_of(const std::vector<Key>& keys) {
    const std::lock_guard lock{mutex_};
    Need need;
    for (const auto& key : keys) {
        const auto found = entries_.find(key);
        need.unpaid += found == entries_.end() ? 1 : 0;
        need.unanswered += found == entries_.end() || !found->second.answer ? 1 : 0;
    }
    return need;
}

Part Counter::obtain(const Dataset& dataset, const Panel& panel, const Key& key, Watcher watcher) {
    const auto group =
        panel.layout.selection(static_cast<std::uint32_t>(key.question.cell % panel.layout.cells_per_marker()));
    auto entry = take(key);
    if (entry.answer) return {group, *entry.answer, false};

    bool pays = false;
    watcher.on_paid = [&](const Ticket& ticket) { entry.ticket = ticket; };
    try {
        if (entry.ticket) entry.answer = backend_.redeem(dataset, *entry.ticket, watcher);
        pays = !entry.answer;
        if (pays) {
            entry.ticket.reset();
            entry.answer = backend_.ask(dataset, panel, key.question, watcher);
        }
    } catch (...) {
        put_back(key, entry);
        throw;
    }
    // A scan's logs run to megabytes, and the chain has them.
    for (auto& receipt : entry.answer->release.receipts) receipt.logs = std::vector<chain::Log>{};
    put_back(key, entry);
    return {group, *entry.answer, pays};
}

Counter::Entry Counter::take(const Key& key) {
    std::unique_lock lock{mutex_};
    put_back_.wait(lock, [&] { return !entries_[key].in_hand; });
    auto& entry = entries_[key];
    entry.in_hand = !entry.answer;
    return entry;
}

void Counter::put_back(const Key& key, Entry entry) {
    const std::lock_guard lock{mutex_};
    entry.in_hand = false;
    if (entry.answer) answered_.push_back(key);
    if (entry.answer || entry.ticket) {
        entries_[key] = std::move(entry);
    } else {
        entries_.erase(key);
    }
    if (answered_.size() > kMostRemembered) {
        entries_.erase(answered_.front());
        answered_.pop_front();
    }
    put_back_.notify_all();
}

}  // namespace bioeth::gateway
