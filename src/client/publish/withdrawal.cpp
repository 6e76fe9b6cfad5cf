#include "client/publish/withdrawal.hpp"

#include "client/dataset/holders.hpp"
#include "core/reason.hpp"
#include "core/text.hpp"
#include "protocol/refusals.hpp"

namespace bioeth::client {
namespace {

/// Each line's current version. Released contracts link versions by --supersedes alone, and let all of them answer.
std::vector<Dataset> lines_around(const Session& session, const Dataset& named) {
    auto at = read_dataset(session, named.version.line);
    while (!at.supersedes.is_zero()) at = read_dataset(session, at.supersedes);
    std::vector<Dataset> lines;
    for (auto next = at.id; !next.is_zero(); next = lines.back().superseded_by)
        lines.push_back(read_dataset(session, read_dataset(session, next).version.current));
    // It has not been finalized, so nothing leads to it yet.
    if (std::ranges::count(lines, named.version.current, &Dataset::id) == 0)
        lines.push_back(read_dataset(session, named.version.current));
    return lines;
}

std::optional<Seat> seat_of(const Session& session, const Dataset& dataset, const chain::Address& hospital) {
    const auto roster = roster_of(session, dataset);
    const auto found = std::ranges::find(roster, hospital, &Seat::account);
    return found == roster.end() ? std::nullopt : std::optional{*found};
}

Act step_back(const Session& session, const Dataset& open) {
    return {registry_of(session, open).call("withdrawContribution", {open.id}),
            fmt::format("your upload no longer counts in {}", open.label())};
}

}  // namespace

Withdrawal Withdrawal::plan(const Session& session, const std::string& name, const chain::Address& hospital) {
    const auto named = find_dataset(session, name);
    const bool is_alone = name != named.name || named.id == protocol::dataset_id(name);
    if (named.stage < Stage::locked && is_alone) {
        auto act = step_back(session, named);
        if (!named.supersedes.is_zero()) {
            const auto before = read_dataset(session, named.supersedes);
            act.done += fmt::format(". To take a table out of {} too, run `bioeth dataset withdraw {}`", before.label(),
                                    before.name);
        }
        return {{act}};
    }

    const auto& registries = session.chain().registries;
    Withdrawal withdrawal;
    for (const auto& current : lines_around(session, named)) {
        bool must_leave = false;
        for (const auto& id : std::set{current.id, current.version.newest}) {
            const auto version = read_dataset(session, id);
            const auto seat = version.is_replaced() ? std::nullopt : seat_of(session, version, hospital);
            if (!seat || (version.stage >= Stage::locked && !seat->uploaded)) continue;
            if (version.stage < Stage::locked && version.version.is_earlier) {
                withdrawal.acts.push_back(step_back(session, version));
                continue;
            }
            if (version.stage >= Stage::locked) withdrawal.stopped.push_back(version);
            must_leave = must_leave || !version.has_withdrawn(hospital);
        }
        if (!must_leave) continue;
        if (!registries.has_versions())
            fail(Reason::needs_upgrade, "a withdrawal after the lock needs a contract that this network lacks");
        withdrawal.acts.push_back({registries.newest().call("withdrawFromLine", {current.id}),
                                   fmt::format("you have withdrawn from {}", current.name)});
    }
    if (withdrawal.acts.empty() && withdrawal.stopped.empty())
        throw protocol::registry_error(Reason::nothing_to_withdraw, {named.id, hospital});
    return withdrawal;
}

void Withdrawal::require_obeyed(const Session& session) const {
    const auto released = std::ranges::find_if(
        stopped, [](const Dataset& each) { return each.version.is_earlier && each.stage != Stage::retired; });
    if (released == stopped.end()) return;
    const auto committee = session.chain().newest_epoch().committee;
    const auto replies = erasures_of(session, *released);
    std::vector<std::string> deaf;
    for (std::size_t i = 0; i < replies.size(); ++i) {
        if (replies[i].value_or(protocol::Erasures{}).registry == session.chain().registries.newest().address())
            continue;
        deaf.push_back(
            fmt::format("coprocessor {} ({})", i + 1, session.home().label_of(committee.coprocessors.at(i).account)));
    }
    if (deaf.empty()) return;
    const auto text = fmt::format("{} did not show that it follows withdrawals", join(deaf, ", and "));
    if (deaf.size() < committee.quorum) return session.notify()("warning: " + text + ", and may keep your table");
    fail(Errc::unreachable,
         "your withdrawal is on chain, but {} can still answer: {}. Their operators must upgrade, join the newest "
         "network "
         "file and restart, or the coordinator retire the dataset. The same command checks again",
         released->label(), text);
}

}  // namespace bioeth::client
