#include "cli/reports/order_progress.hpp"

#include "cli/options/context.hpp"
#include "core/reason.hpp"

namespace bioeth::cli {

void answer_with_progress(client::Order& order, const client::Order::OnAnswerAt& on_answer) try {
    // The pace is that of new answers, from the first on: remembered ones take no time, and the chain is waited for
    // once.
    std::optional<Progress> progress;
    const auto unanswered = order.need().unanswered;
    std::size_t answered = 0;
    (void)order.answer_all([](auto, auto) { return client::QueryObserver{}; },
                           [&](std::size_t place, const client::Answer& answer) {
                               on_answer(place, answer);
                               if (answer.times.empty()) return;
                               if (!progress) progress.emplace(note, "asking");
                               progress->update(++answered, unanswered);
                           });
} catch (const Error& error) {
    if (order.is_anew())
        throw error.reworded(fmt::format("{}\nWithout --anew, the same command pays for nothing twice.", error.what()));
    if (error.reason() == Reason::book_failed || order.count_paid() == 0) throw;
    throw error.reworded(
        fmt::format("{}\n{} of the {} queries are paid for. The same command goes on without paying again.",
                    error.what(), order.count_paid(), order.size()));
}

}  // namespace bioeth::cli
