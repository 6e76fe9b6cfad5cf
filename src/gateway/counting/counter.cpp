#include "gateway/counting/counter.hpp"

#include <set>

#include "gateway/counting/failure.hpp"

namespace bioeth::gateway {
namespace {

constexpr std::size_t kMostRemembered = 100'000;

/// For so many questions that are asked together.
QueryObserver observer_of(Status& status, std::size_t questions, const Counter::OnStatus& on_status) {
    const auto report = [&on_status](const Status& now) {
        if (on_status) on_status(now);
    };
    const auto on_step = [&status, report](client::QueryStep step) { report(status = {step, status.part}); };
    const auto on_progress = [&status, questions, report](std::uint64_t done, std::uint64_t total) {
        // A list's progress is in answers.
        report(questions == 1 ? Status{status.step, status.part, done, total}
                              : Status{status.step, status.part + std::min(done, total - 1)});
    };
    return {.on_step = on_step, .on_progress = on_progress};
}

}  // namespace

Counter::Claim::Claim(Counter& counter, const Dataset& dataset, const std::vector<Key>& keys)
    : counter_{counter}, quota_group_{dataset.quota_group.is_zero() ? dataset.id : dataset.quota_group}, keys_{keys} {
    const std::lock_guard lock{counter_.mutex_};
    counter_.claims_.push_back(this);
    const auto is_unpaid = [&](const Key& key) { return !counter_.entries_.contains(key); };
    if (std::ranges::none_of(keys_, is_unpaid)) return;
    std::set<Key> unpaid;
    for (const auto* claim : counter_.claims_) {
        if (claim->quota_group_ == quota_group_)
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

    std::vector<Part> parts;
    while (parts.size() < keys.size()) {
        auto more =
            obtain(dataset, panel, std::span{keys}.subspan(parts.size()), visit, {.part = parts.size()}, on_status);
        std::ranges::move(more, std::back_inserter(parts));
    }
    std::vector<Tally> tallies;
    auto part = parts.begin();
    for (const auto& each : wanted) {
        for (auto& own = tallies.emplace_back().parts; own.size() < each.groups.size(); ++part) {
            if (!each.marker.gene.empty()) part->answer.genotypes.reset();
            own.push_back(std::move(*part));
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

std::vector<Part> Counter::obtain(const Dataset& dataset, const Panel& panel, std::span<const Key> keys, Visit* visit,
                                  Status status, const OnStatus& on_status) {
    const auto group_of = [&](const Key& key) {
        return panel.layout.selection(static_cast<std::uint32_t>(key.question.cell % panel.layout.cells_per_marker()));
    };
    const auto most = std::min(backend_.most_at_once(dataset), keys.size());
    std::vector entries{take(keys.front())};
    if (entries[0].answer) return {{group_of(keys.front()), *entries[0].answer, false}};

    bool pays = false;
    std::exception_ptr failure;
    try {
        if (const auto ticket = entries[0].ticket)
            entries[0].answer = backend_.redeem(dataset, *ticket, observer_of(status, 1, on_status));
        pays = !entries[0].answer;
        if (pays) {
            entries[0].ticket.reset();
            while (entries.size() < most && take_if_new(keys[entries.size()])) entries.emplace_back();
            std::vector<client::Question> questions;
            for (const auto& key : keys.first(entries.size())) questions.push_back(key.question);
            auto observer = observer_of(status, questions.size(), on_status);
            observer.on_paying = [visit](std::size_t queries) {
                for (; visit != nullptr && queries > 0; --queries) visit->spend();
            };
            std::size_t paid = 0;
            observer.on_paid = [&](const Ticket& ticket) { entries.at(paid++).ticket = ticket; };
            auto answers = backend_.ask(dataset, panel, questions, observer);
            for (std::size_t i = 0; i < entries.size(); ++i) entries[i].answer = std::move(answers.at(i));
        }
    } catch (...) {
        failure = std::current_exception();
    }
    std::vector<Part> parts;
    for (std::size_t i = 0; i < entries.size(); ++i) {
        if (auto& answer = entries[i].answer) {
            // A scan's logs run to megabytes, and the chain has them.
            for (auto& receipt : answer->release.receipts) receipt.logs = std::vector<chain::Log>{};
            parts.push_back({group_of(keys[i]), *answer, pays});
        }
        put_back(keys[i], entries[i]);
    }
    if (failure) std::rethrow_exception(failure);
    return parts;
}

bool Counter::take_if_new(const Key& key) {
    const std::lock_guard lock{mutex_};
    return entries_.try_emplace(key, Entry{.in_hand = true}).second;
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
