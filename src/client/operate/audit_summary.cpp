#include "client/operate/audit_summary.hpp"

#include <fmt/chrono.h>

#include "core/reason.hpp"

namespace bioeth::client {

AuditSummary AuditSummary::of(const Session& session, const Dataset& current, const History& history) {
    AuditSummary summary;
    for (const auto& seat : roster_of(session, current)) {
        summary.last_uploads[seat.account];
        if (seat.uploaded) summary.counted.insert(seat.account);
    }
    std::set<Digest> priced;
    for (const auto& entry : history.entries) {
        if (entry.action == "uploaded") summary.last_uploads[entry.account.value()] = entry;
        if (entry.action != "asked") continue;
        const auto month = fmt::format("{:%Y-%m}", fmt::gmtime(static_cast<std::time_t>(entry.time)));
        auto& use = summary.uses[entry.account.value()][month];
        ++use.queries;
        // A list's queries share a transaction.
        if (!priced.insert(entry.transaction).second) continue;
        const auto receipt = session.chain().rpc.receipt(entry.transaction);
        if (!receipt) fail(Reason::history_missing, fmt::format("it has no receipt from block {}", entry.block));
        use.gas += receipt->gas;
    }
    auto researchers = grants_of(session, current);
    for (const auto& [researcher, months] : summary.uses) researchers.push_back(researcher);
    for (const auto& researcher : std::set(researchers.begin(), researchers.end()))
        summary.quotas[researcher] = quota_of(session, current, researcher);
    return summary;
}

}  // namespace bioeth::client
