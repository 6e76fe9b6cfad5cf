#include "service/fan_out.hpp"

#include <condition_variable>
#include <mutex>
#include <thread>

#include "core/progress.hpp"

namespace bioeth::service {

Outcome outcome_of(const std::function<Bytes()>& ask) try { return {.reply = ask()}; } catch (const Error& error) {
    return {.failure = error};
} catch (const std::exception& error) {
    return {.failure = Error{Errc::internal, error.what()}};
}

std::vector<Outcome> fan_out(std::size_t count, const std::function<Bytes(std::size_t, const std::stop_token&)>& ask,
                             const std::function<bool(const std::vector<Outcome>&)>& is_enough,
                             std::chrono::milliseconds grace) {
    std::vector<Outcome> outcomes(count);
    std::size_t finished = 0;
    std::mutex mutex;
    std::condition_variable changed;
    std::vector<std::jthread> threads;
    threads.reserve(count);
    for (std::size_t i = 0; i < count; ++i) {
        threads.emplace_back([&, i](const std::stop_token& stop) {
            auto outcome = outcome_of([&] { return ask(i, stop); });
            const std::lock_guard lock{mutex};
            outcomes[i] = std::move(outcome);
            ++finished;
            changed.notify_all();
        });
    }
    {
        std::unique_lock lock{mutex};
        changed.wait(lock, [&] { return finished == count || is_enough(outcomes); });
        changed.wait_for(lock, grace, [&] { return finished == count; });
    }
    for (auto& thread : threads) thread.request_stop();
    threads.clear();
    return outcomes;
}

std::size_t count_replies(const std::vector<Outcome>& outcomes) {
    return static_cast<std::size_t>(
        std::ranges::count_if(outcomes, [](const Outcome& one) { return one.reply.has_value(); }));
}

void fail_for_lack(const std::vector<Outcome>& outcomes, std::size_t needed, const std::string& summary) {
    std::vector<Error> refusals;
    std::string causes;
    for (const auto& [reply, failure] : outcomes) {
        if (!failure) continue;
        if (failure->code() != Errc::unreachable) refusals.push_back(*failure);
        causes += fmt::format("\n  {}", failure->what());
    }
    if (outcomes.size() == 1 && outcomes[0].failure) throw Error{*outcomes[0].failure};
    if (!refusals.empty() && outcomes.size() - refusals.size() < needed) throw Error{refusals.front()};
    throw Error{Errc::unreachable, summary + causes};
}

}  // namespace bioeth::service
