#include "client/dataset/holders.hpp"

#include <set>
#include <thread>

#include "core/reason.hpp"
#include "core/text.hpp"
#include "protocol/routes.hpp"

namespace bioeth::client {
namespace {

using chain::Address;
using namespace protocol;

constexpr double kRepairPatienceSeconds = 60;

Holder holder_in(const service::Outcome& outcome) try {
    if (!outcome.reply) return {.failure = outcome.failure};
    return {Holdings::decode(*outcome.reply)};
} catch (const Error&) {
    return {.failure = Error{Errc::unreachable, "its reply is malformed"}};
}

Holders survey(const Session& session, const Coprocessors& asked, const Dataset& dataset,
               const std::function<bool(const Holders&)>& is_enough) {
    const auto holders_in = [&](const std::vector<service::Outcome>& outcomes) {
        Holders holders{{}, asked.quorum().threshold};
        for (const auto& outcome : outcomes) holders.coprocessors.push_back(holder_in(outcome));
        return holders;
    };
    return holders_in(
        asked.poll(fmt::format("{}?{}", kHoldingsRoute, kReadsRanges),
                   HoldingsRequest{dataset.id, session.chain().confirmed_block()}.encode(),
                   [&](const std::vector<service::Outcome>& so_far) { return is_enough(holders_in(so_far)); }));
}

/// Fails unless a quorum is up at all.
void require_replies(const Holders& holders) {
    std::vector<service::Outcome> outcomes;
    for (const auto& each : holders.coprocessors)
        outcomes.push_back(each.holdings ? service::Outcome{Bytes{}} : service::Outcome{.failure = each.failure});
    if (service::count_replies(outcomes) >= holders.quorum) return;
    service::fail_for_lack(outcomes, holders.quorum,
                           fmt::format("it takes {} of the {} coprocessors:", holders.quorum, outcomes.size()));
}

/// Whether a quorum would hold everything, once each had fetched what it lacks from one that is up.
bool can_be_repaired(Holders holders) {
    const auto before = holders.coprocessors;
    for (auto& each : holders.coprocessors) {
        if (!each.holdings) continue;
        std::erase_if(each.holdings->lacking, [&](const Address& contributor) {
            return std::ranges::any_of(before, [&](const Holder& other) { return other.holds(contributor); });
        });
    }
    return holders.can_answer();
}

}  // namespace

bool Holder::holds(const Address& contributor) const {
    return holdings && std::ranges::count(holdings->held, contributor) > 0;
}

bool Holder::lacks(const Address& contributor) const {
    return holdings && std::ranges::count(holdings->lacking, contributor) > 0;
}

std::string Holder::describe(const Home& home) const {
    if (!holdings) return fmt::format("does not say ({})", failure.value().what());
    if (holdings->is_dropped) return "dropped it after " + describe_time(holdings->drop_time);
    std::vector<std::string> lacking;
    for (const auto& contributor : holdings->lacking) lacking.push_back("the upload of " + home.label_of(contributor));
    if (!holdings->has_files) lacking.emplace_back("the panel");
    auto text = lacking.empty() ? "holds everything" : "lacks " + join(lacking, ", ");
    if (!holdings->outdated.empty())
        text += "; the uploads are not from the roster seen by " + home.labels_of(holdings->outdated);
    if (holdings->comes_last) text += "; serves it as a guest";
    if (holdings->drop_time != 0) text += "; will drop it on " + describe_time(holdings->drop_time);
    return text;
}

bool Holders::can_answer() const {
    std::map<std::string, std::size_t> by_kernel;
    std::size_t most_alike = 0;
    for (const auto& each : coprocessors) {
        if (each.holdings && each.holdings->lacking.empty() && each.holdings->outdated.empty() &&
            !each.holdings->is_dropped)
            most_alike = std::max(most_alike, ++by_kernel[each.holdings->kernel]);
    }
    return most_alike >= quorum;
}

std::vector<Address> Holders::lost() const {
    auto lacking = coprocessors.front().holdings.value_or(Holdings{}).lacking;
    std::erase_if(lacking, [&](const Address& contributor) {
        return !std::ranges::all_of(coprocessors, [&](const Holder& each) { return each.lacks(contributor); });
    });
    return lacking;
}

void Holders::require_agreed_roster(const Home& home, std::string_view consequence) const {
    // One liar must not stop a dataset that the others have no quarrel with, or are still fetching.
    std::set<Address> outdated;
    std::size_t content = 0;
    for (const auto& each : coprocessors) {
        if (!each.holdings) continue;
        outdated.insert(each.holdings->outdated.begin(), each.holdings->outdated.end());
        content += each.holdings->outdated.empty() ? 1 : 0;
    }
    if (!outdated.empty() && content < quorum)
        fail(Reason::roster_changed, home.labels_of({outdated.begin(), outdated.end()}), consequence);
}

std::string Holders::describe(const Home& home, std::string_view indent) const {
    std::set<std::string> kernels;
    for (const auto& each : coprocessors) {
        if (each.holdings) kernels.insert(each.holdings->kernel);
    }
    std::vector<std::string> lines;
    for (const auto& each : coprocessors) {
        const bool kernel_matters = each.holdings && kernels.size() > 1;
        lines.push_back(fmt::format("{}coprocessor {}  {}{}", indent, lines.size() + 1, each.describe(home),
                                    kernel_matters ? "; computes as " + printable(each.holdings->kernel) : ""));
    }
    return join(lines, "\n");
}

Holders holders_of(const Session& session, const Dataset& dataset, const std::vector<bool>& awaited) {
    return survey(session, session.coprocessors(), dataset, [&](const Holders& so_far) {
        for (std::size_t i = 0; i < awaited.size(); ++i) {
            if (awaited[i] && !so_far.coprocessors[i].holdings && !so_far.coprocessors[i].failure) return false;
        }
        return !awaited.empty();
    });
}

std::vector<std::optional<Erasures>> erasures_of(const Session& session, const Dataset& dataset) {
    std::vector<std::optional<Erasures>> all;
    const HoldingsRequest request{dataset.id, session.chain().confirmed_block()};
    for (const auto& outcome :
         session.coprocessors().poll(kErasuresRoute, request.encode(), [](const auto&) { return false; })) {
        try {
            all.push_back(outcome.reply ? std::optional{Erasures::decode(*outcome.reply)} : std::nullopt);
        } catch (const Error&) {
            all.emplace_back();
        }
    }
    return all;
}

bool Holders::is_everyones_guest() const {
    return std::ranges::all_of(coprocessors,
                               [](const Holder& each) { return !each.holdings || each.holdings->comes_last; }) &&
           std::ranges::any_of(coprocessors, [](const Holder& each) { return each.holdings.has_value(); });
}

void require_holders(const Session& session, const Dataset& dataset) {
    require_holders(session, session.coprocessors(), dataset);
}

void require_holders(const Session& session, const Coprocessors& asked, const Dataset& dataset) {
    const Stopwatch stopwatch;
    for (bool is_first = true;; is_first = false) {
        const auto holders = survey(session, asked, dataset, &Holders::can_answer);
        if (holders.can_answer()) return;
        require_replies(holders);
        holders.require_agreed_roster(session.home(), "coprocessors refuse it, so nothing was sent");
        const bool will_mend = can_be_repaired(holders);
        if (!will_mend || stopwatch.seconds() > kRepairPatienceSeconds) {
            fail(
                Reason::too_few_holders,
                fmt::format("an answer takes {} coprocessor(s) that hold all of {}, so nothing was sent{}:\n{}",
                            holders.quorum, dataset.name, will_mend ? "; they are still fetching it, so try again" : "",
                            holders.describe(session.home(), "  ")));
        }
        if (is_first) session.notify()("waiting while the coprocessors fetch from one another what they lack");
        std::this_thread::sleep_for(std::chrono::milliseconds{500});
    }
}

}  // namespace bioeth::client
