#include "gateway/access/public_limits.hpp"

#include "core/clock.hpp"
#include "core/reason.hpp"
#include "gateway/access/spending_log.hpp"
#include "http/server.hpp"

namespace bioeth::gateway {
namespace {

constexpr std::chrono::hours kDay{24};

unsigned checked_rate(const PublicOptions& options) {
    constexpr std::uint64_t kMost = 1'000'000;
    for (const auto limit : {options.spend_cap, options.address_cap.value_or(1), options.address_rate}) {
        if (limit == 0 || limit > kMost)
            fail(Errc::bad_input, "--spend-cap, --address-cap and --address-rate must be from 1 to {}", kMost);
    }
    return static_cast<unsigned>(options.address_rate);
}

[[noreturn]] void refuse_for_rate(std::string_view what) {
    throw http::StatusError{429, error_for(Reason::rate_limited, what)};
}

}  // namespace

PublicLimits::PublicLimits(const PublicOptions& options, std::uint64_t questions_at_once,
                           std::function<Clock::time_point()> now)
    : spend_cap_{options.spend_cap},
      address_cap_{options.address_cap.value_or(std::max<std::uint64_t>(options.spend_cap / 10, 1))},
      questions_at_once_{questions_at_once},
      log_folder_{options.log_folder},
      now_{std::move(now)},
      requests_{Clock::duration{std::chrono::minutes{1}} / checked_rate(options), checked_rate(options)} {
    if (log_folder_.empty()) return;
    const auto today = unix_time();
    for (auto& [time, address] : read_spending(log_folder_, today)) {
        ++queries_;
        ++by_address_[address].queries;
        spent_.emplace_back(now_() - std::chrono::seconds{today - time}, std::move(address));
    }
}

void PublicLimits::give_back(const std::string& address, const Use& use) {
    auto& own = by_address_[address];
    queries_ -= use.queries;
    own = {own.queries - use.queries, own.places - use.places};
    if (own.queries == 0 && own.places == 0) by_address_.erase(address);
}

Visit::Visit(PublicLimits& limits, std::string address) : limits_{limits}, address_{std::move(address)} {
    if (!limits_.requests_.admit(address_, limits_.now_())) refuse_for_rate("requests");
}

Visit::~Visit() {
    const std::lock_guard lock{limits_.mutex_};
    limits_.give_back(address_, {set_aside_, has_place_ ? 1U : 0U});
}

void Visit::set_aside(std::uint64_t queries) {
    const std::lock_guard lock{limits_.mutex_};
    for (auto& spent = limits_.spent_; !spent.empty() && spent.front().first + kDay <= limits_.now_();
         spent.pop_front())
        limits_.give_back(spent.front().second, {.queries = 1});
    auto& own = limits_.by_address_[address_];
    if (!has_place_ && own.places == limits_.questions_at_once_) refuse_for_rate("questions at once");
    // Before a restart, a cap may have been higher.
    const auto own_left = limits_.address_cap_ - std::min(limits_.address_cap_, own.queries) + set_aside_;
    const auto left = limits_.spend_cap_ - std::min(limits_.spend_cap_, limits_.queries_) + set_aside_;
    if (queries > std::min(own_left, left)) {
        throw http::StatusError{
            429, error_for(Reason::spending_cap_reached, queries, own_left < left ? "this address" : "this gateway",
                           std::min(own_left, left))};
    }
    const auto more = queries - std::min(queries, set_aside_);
    own = {own.queries + more, own.places + (std::exchange(has_place_, true) ? 0 : 1)};
    limits_.queries_ += more;
    set_aside_ += more;
}

void Visit::spend() {
    set_aside(1);
    try {
        if (!limits_.log_folder_.empty()) log_spending(limits_.log_folder_, {unix_time(), address_});
    } catch (const std::exception& error) {
        fail(Errc::unreachable, "the gateway cannot note what it spends, so nothing was sent: {}", error.what());
    }
    const std::lock_guard lock{limits_.mutex_};
    --set_aside_;
    limits_.spent_.emplace_back(limits_.now_(), address_);
}

}  // namespace bioeth::gateway
