#include "gateway/counter.hpp"

#include "gateway/failure.hpp"

namespace bioeth::gateway {
namespace {

constexpr std::size_t kMostRemembered = 100'000;

Watcher watcher_of(Status& status, const Counter::OnStatus& on_status) {
    if (!on_status) return {};
    return {.on_step =
                [&](client::QueryStep step) {
                    on_status(status = {step, status.part});
                },
            .on_progress =
                [&](std::uint64_t done, std::uint64_t total) {
                    on_status({status.step, status.part, done, total});
                }};
}

}  // namespace

Tally Counter::count(const Dataset& dataset, const Panel& panel, const client::Marker& marker,
                     const std::vector<genomics::Selection>& groups, const OnStatus& on_status) try {
    std::vector<Key> keys;
    keys.reserve(groups.size());
    for (const auto& group : groups) {
        keys.push_back({dataset.id, dataset.created_block, panel.question(marker, group)});
    }
    std::optional<Turnstile::Turn> turn;
    if (need_of(keys).unanswered > 0) turn.emplace(turnstile_);
    // This checks access even when every cell is cached, so a revoked grant also stops cached answers.
    backend_.check_may_ask(dataset, need_of(keys).unpaid);

    Tally tally;
    for (const auto& key : keys) {
        Status status{.part = tally.parts.size()};
        tally.parts.push_back(obtain(dataset, panel, key, watcher_of(status, on_status)));
    }
    return tally;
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
