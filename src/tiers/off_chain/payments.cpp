#include "tiers/off_chain/payments.hpp"

#include "tiers/off_chain/past_queries.hpp"

namespace bioeth::tiers {

using namespace client;

Payments::Payments(const Session& session, const Dataset& dataset, const QueryObserver& observer,
                   const OnReleased& on_released)
    : session_{session},
      dataset_{dataset},
      observer_{observer},
      on_released_{on_released},
      beacon_{beacon_of(session, dataset)},
      most_{beacon_.kind.has(protocol::Feature::lists) ? protocol::kMostQuestionsOnPad : 1} {}

chain::Call Payments::call_for(std::span<const AttestedInputs> questions) const {
    if (questions.size() == 1) {
        const auto& [handles, proof] = questions.front();
        return beacon_.call("query", {dataset_.id, handles[0], handles[1], proof});
    }
    std::vector<chain::AbiValue> listed;
    for (const auto& [handles, proof] : questions)
        listed.push_back(chain::AbiValue::list({handles[0], handles[1], proof}));
    return beacon_.call("queryList", {dataset_.id, chain::AbiValue::list(std::move(listed))});
}

void Payments::send(std::span<const AttestedInputs> questions) {
    // As many as geth promises an account room for.
    constexpr std::size_t kMostInFlight = 16;
    while (!questions.empty() && !has_failed_) {
        if (transactions_.size() == kMostInFlight) {
            await_oldest();
            continue;
        }
        const auto tried = std::min(most_, questions.size());
        const auto [size, gas] =
            session_.sender().what_fits(tried, [&](std::uint64_t count) { return call_for(questions.first(count)); });
        if (size < tried) most_ = size;
        dispatch(questions.first(size), gas);
        questions = questions.subspan(size);
    }
}

void Payments::dispatch(std::span<const AttestedInputs> questions, std::optional<std::uint64_t> gas) {
    const Run run{std::exchange(sent_, sent_ + questions.size()), questions.size()};
    const auto has_left = std::make_shared<std::atomic_flag>();
    const auto pay = [this, run, gas, has_left, call = call_for(questions)] {
        const auto let_next_go = [&] {
            has_left->test_and_set();
            has_left->notify_one();
        };
        try {
            return observer_.watch_payment(run, [&](const chain::OnSigned& on_signed) {
                return session_.sender().send(call, {.on_signed = on_signed, .estimate = gas, .on_sent = let_next_go});
            });
        } catch (...) {
            has_failed_ = true;
            let_next_go();
            throw;
        }
    };
    auto& transaction = transactions_.emplace_back(Transaction{{}, std::async(std::launch::async, pay)});
    for (const auto& question : questions) transaction.handles.push_back(question.handles[0]);
    has_left->wait(false);
}

std::vector<Release> Payments::releases_in(const chain::Receipt& receipt,
                                           const std::vector<protocol::Handle>& handles) const {
    // Every answer gets a copy, and a list's logs run to megabytes.
    auto brief = receipt;
    brief.logs = std::vector<chain::Log>{};
    std::vector<Release> releases;
    for (const auto& log : receipt.logs) {
        const auto event = beacon_.decode(log);
        if (!event || event->name != kAnswered) continue;
        const auto& fields = event->fields;
        // Only the order ties an answer to its question.
        ensure(fields["indexHandle"].as<protocol::Handle>() == handles.at(releases.size()),
               "a list is answered in its order");
        releases.push_back(
            {fields["queryId"].number(), {fields["resultHandle"].as<protocol::Handle>(), receipt.block}, {brief}});
    }
    ensure(releases.size() == handles.size(), "every question is answered");
    return releases;
}

void Payments::await_oldest() try {
    auto oldest = std::move(transactions_.front());
    transactions_.pop_front();
    const auto receipt = oldest.receipt.get();
    auto releases = releases_in(receipt, oldest.handles);
    for (const auto& release : releases) observer_.on_paid({release.query_id, receipt.block, receipt.block_hash});
    for (auto& release : releases) on_released_(std::move(release));
} catch (...) {
    has_failed_ = true;
    first_failure_ = std::current_exception();
}

void Payments::await() {
    while (!transactions_.empty() && !first_failure_) await_oldest();
    if (first_failure_) std::rethrow_exception(first_failure_);
}

}  // namespace bioeth::tiers
