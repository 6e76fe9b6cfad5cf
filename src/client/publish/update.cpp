#include "client/publish/update.hpp"

#include "core/reason.hpp"
#include "core/text.hpp"

namespace bioeth::client {
namespace {

std::vector<std::string> changes_in_terms(const Dataset& before, const Dataset& next) {
    std::vector<std::string> changes;
    if (next.dictionary_digest != before.dictionary_digest) changes.emplace_back("the dictionary");
    if (next.layout_digest != before.layout_digest) changes.emplace_back("the filters or the table's size");
    if (next.beacon != before.beacon) changes.emplace_back("the contract");
    if (next.rules.privacy != before.rules.privacy) changes.emplace_back("the terms of --epsilon");
    for (const auto& [option, rule] : {std::pair{"--noise", &Rules::noise_bound},
                                       {"--floor", &Rules::floor},
                                       {"--min-contributors", &Rules::min_contributors},
                                       {"--max-contributors", &Rules::max_contributors},
                                       {"--max-people", &Rules::max_people}}) {
        if (next.rules.*rule != before.rules.*rule)
            changes.push_back(fmt::format("{} from {} to {}", option, before.rules.*rule, next.rules.*rule));
    }
    return changes;
}

}  // namespace

Update Update::of(const Session& session, const Dataset& next) {
    Update update{read_dataset(session, next.version.current), next};
    std::map<chain::Address, protocol::DatasetId> origins;
    for (const auto& source : sources_of(session, update.before)) origins[source.account] = source.origin;
    for (const auto& source : sources_of(session, next)) {
        const auto old = origins.extract(source.account);
        auto& kind = !old ? update.joined : old.mapped() == source.origin ? update.carried : update.replaced;
        kind.push_back(source.account);
    }
    const auto roster = roster_of(session, next);
    for (const auto& [account, origin] : origins)
        (std::ranges::count(roster, account, &Seat::account) > 0 ? update.missing : update.gone).push_back(account);
    return update;
}

std::string Update::describe(const Home& home) const {
    const auto changes = changes_in_terms(before, next);
    auto text = changes.empty()
                    ? fmt::format("{} has the panel and the rules of {}", next.label(), before.label())
                    : fmt::format("{} differs from {} in {}", next.label(), before.label(), join(changes, ", "));
    for (const auto& [what, accounts] : {std::pair{"standing uploads that are carried", &carried},
                                         {"new tables", &replaced},
                                         {"joining, whose counts the difference will show", &joined},
                                         {"gone, whose counts the difference will show", &gone},
                                         {"uploads that are missing", &missing}}) {
        if (!accounts->empty()) text += fmt::format("\n  {}: {}", what, home.labels_of(*accounts));
    }
    return text;
}

void Update::require_nobody_lost(const Home& home) const {
    if (missing.empty()) return;
    throw Error{Errc::refused,
                fmt::format("{} would lose {}, whose upload is missing. Each must upload or withdraw. To go on "
                            "without one, run `bioeth dataset remove`; all others must then upload again",
                            next.label(), home.labels_of(missing)),
                Reason::hospital_left_out};
}

}  // namespace bioeth::client
