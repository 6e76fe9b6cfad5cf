#include "coprocessor/upkeep/backfill.hpp"

#include "core/reason.hpp"
#include "service/background.hpp"

namespace bioeth::coprocessor {

void Backfill::run(const std::stop_token& stop) const {
    std::optional<std::size_t> reported;
    do {
        service::attempt([&] {
            if (!follower_.read_on().is_caught_up) return;
            fetch_lacking(stop);
            const auto lacking = inputs_.lacking_questions().size();
            if (std::exchange(reported, lacking) == lacking) return;
            log_line(lacking == 0 ? "it holds the questions of all past queries"
                                  : fmt::format("it still lacks the questions of {} past queries", lacking));
        });
    } while (service::rest(stop, std::chrono::seconds{10}));
}

void Backfill::fetch_lacking(const std::stop_token& stop) const {
    // Peers refuse everything until the plan is pending.
    constexpr unsigned kMostFailuresInARow = 16;
    unsigned failures = 0;
    for (const auto& handle : inputs_.lacking_questions()) {
        if (stop.stop_requested() || failures == kMostFailuresInARow) return;
        try {
            // It may have come in one list with another.
            if (!inputs_.find(handle)) repair_.fetch_input(handle);
            failures = 0;
        } catch (const Error& error) {
            if (error.reason() != Reason::not_held) throw;
            ++failures;
        }
    }
}

}  // namespace bioeth::coprocessor
