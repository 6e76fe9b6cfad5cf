#include "gateway/counting/counter.hpp"

#include <set>

#include "core/reason.hpp"
#include "gateway/counting/failure.hpp"

namespace bioeth::gateway {
namespace {

/// For `count` questions that are asked together, after `answered` others.
QueryObserver observer_of(std::size_t answered, std::size_t count, Visit* visit, const Counter::OnStatus& on_status) {
    const auto step = std::make_shared<std::optional<client::QueryStep>>();
    return {.on_step =
                [=](client::QueryStep next) {
                    *step = next;
                    on_status({next, answered});
                },
            .on_paying =
                [visit](std::size_t queries) {
                    for (; visit != nullptr && queries > 0; --queries) visit->spend();
                },
            // A list's progress is in answers.
            .on_progress =
                [=](std::uint64_t done, std::uint64_t total) {
                    on_status(count == 1 ? Status{*step, answered, done, total}
                                         : Status{*step, answered + std::min(done, total - 1)});
                }};
}

/// Nothing for one that lacks an answer.
std::vector<std::optional<Tally>> tallies_of(const std::vector<Wanted>& wanted,
                                             std::vector<std::optional<client::Answer>> answers) {
    std::vector<std::optional<Tally>> tallies;
    auto next = answers.begin();
    for (const auto& [marker, groups] : wanted) {
        Tally tally;
        for (const auto& group : groups) {
            auto& answer = *next++;
            if (answer && !marker.is_variant()) answer->genotypes.reset();
            if (answer) tally.parts.push_back({group, std::move(*answer)});
        }
        tallies.push_back(tally.parts.size() == groups.size() ? std::optional{std::move(tally)} : std::nullopt);
    }
    return tallies;
}

/// False if the node does not say.
bool has_been_replaced(const Backend& backend, const Dataset& dataset) try {
    return backend.current_version(dataset.name).id != dataset.id;
} catch (const Error&) {
    return false;
}

}  // namespace

Counter::Claim::Claim(Counter& counter, const Dataset& dataset, const client::Order& order)
    : counter_{counter}, quota_group_{dataset.quota_group.is_zero() ? dataset.id : dataset.quota_group}, order_{order} {
    const std::lock_guard lock{counter_.mutex_};
    counter_.claims_.push_back(this);
}

Counter::Claim::~Claim() {
    const std::lock_guard lock{counter_.mutex_};
    counter_.claims_.remove(this);
}

std::uint64_t Counter::Claim::unpaid() const {
    const auto own = order_.need().unpaid;
    if (own.empty()) return 0;
    std::set<Digest> unpaid{own.begin(), own.end()};
    const std::lock_guard lock{counter_.mutex_};
    for (const auto* claim : counter_.claims_) {
        if (claim == this) break;
        if (claim->quota_group_ == quota_group_)
            std::ranges::copy(claim->order_.need().unpaid, std::inserter(unpaid, unpaid.end()));
    }
    return unpaid.size();
}

client::Order Counter::order_for(const Dataset& dataset, const Panel& panel, const std::vector<Wanted>& wanted,
                                 const Visit* visit) const {
    std::vector<client::Question> questions;
    for (const auto& [marker, groups] : wanted) {
        for (const auto& group : groups) questions.push_back(panel.question(marker, group));
    }
    if (visit == nullptr) return {backend_, backend_.book(), dataset, panel, std::move(questions)};
    // A free answer would show a stranger what others have asked, so each has its own.
    return {backend_, strangers_book_.value(), dataset, panel, std::move(questions), {.client = visit->address()}};
}

std::vector<std::optional<Tally>> Counter::remembered(const Dataset& dataset, const Panel& panel,
                                                      const std::vector<Wanted>& wanted) const try {
    backend_.check_may_ask(dataset, 0);
    return tallies_of(wanted, order_for(dataset, panel, wanted, nullptr).answers_at_hand());
} catch (const Error& error) {
    if (error.code() != Errc::refused) throw;
    return std::vector<std::optional<Tally>>(wanted.size());
}

bool Counter::can_spare_everyone(const Dataset& dataset, std::uint64_t other_queries) const {
    constexpr std::uint64_t kSmallQuota = 100;
    return !dataset.rules.privacy && backend_.allowance(dataset).now.value_or(UINT64_MAX) > other_queries + kSmallQuota;
}

std::optional<Wanted> Counter::everyone_among(const Dataset& dataset, const Panel& panel,
                                              const std::vector<genomics::Selection>& groups,
                                              const std::function<bool()>& may_pay) const {
    if (!panel.has_everyone || backend_.lack_of_denominator(dataset)) return std::nullopt;
    Wanted everyone{panel.everyone(), groups};
    if (cost_of(dataset, panel, {everyone}, nullptr) > 0 && !may_pay()) return std::nullopt;
    return everyone;
}

void Counter::check_quota(const Dataset& dataset, std::uint64_t queries) const try {
    backend_.check_may_ask(dataset, queries);
} catch (const Error& error) {
    if (!is_about_quota(error)) throw;
    throw QuotaError{error, backend_.allowance(dataset).wait};
}

std::vector<Tally> Counter::count(const Dataset& dataset, const Panel& panel, const std::vector<Wanted>& wanted,
                                  Visit* visit, const OnStatus& on_status) try {
    auto order = order_for(dataset, panel, wanted, visit);
    std::optional<Turnstile::Turn> turn;
    if (const auto need = order.need(); need.unanswered > 0) {
        if (visit != nullptr) visit->set_aside(need.unpaid.size());
        turn.emplace(turnstile_);
    }
    const Claim claim{*this, dataset, order};
    // This checks access even when the book has every answer, so a revoked grant also stops those.
    backend_.check_may_ask(dataset, claim.unpaid());
    auto answers = order.answer_all(
        [&](std::size_t answered, std::size_t count) { return observer_of(answered, count, visit, on_status); });
    std::vector<Tally> tallies;
    for (auto& tally : tallies_of(wanted, {answers.begin(), answers.end()}))
        tallies.push_back(std::move(tally.value()));
    return tallies;
} catch (const Error& error) {
    if (has_been_replaced(backend_, dataset)) fail(Reason::version_replaced);
    if (!is_about_quota(error)) throw;
    throw QuotaError{error, backend_.allowance(dataset).wait};
}

}  // namespace bioeth::gateway
