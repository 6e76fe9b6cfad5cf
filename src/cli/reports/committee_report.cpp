#include "cli/reports/committee_report.hpp"

#include <nlohmann/json.hpp>

#include "core/progress.hpp"
#include "core/text.hpp"

namespace bioeth::cli {
namespace {

using protocol::Committee;

std::string urls_of(const protocol::KeyPartySeat& seat) {
    return seat.url;
}

std::string urls_of(const protocol::CoprocessorSeat& seat) {
    return join(seat.urls, " ");
}

std::string power_of_parties(const Committee& committee) {
    return fmt::format("any {} of these {} together could open every count, and an answer takes {}",
                       committee.tolerated + 1, committee.size(), committee.needed());
}

std::string power_of_coprocessors(const Committee& committee) {
    const auto count = committee.coprocessors.size();
    if (count == 1) return "this one alone could have any count opened";
    return fmt::format("any {} of these {} together could have any count opened", committee.quorum, count);
}

std::string compared(const std::string& after, const std::string& before) {
    return after == before ? after + ", as today" : fmt::format("{}\n{}", after, labelled("  today", before));
}

template <typename Seat>
void add_moves(std::vector<std::string>& lines, const client::Home& home, const std::vector<Seat>& before,
               const std::vector<Seat>& after) {
    for (const auto& seat : after) {
        const auto old = std::ranges::find(before, seat.account, &Seat::account);
        const auto* verb = old == before.end() ? "  JOINS" : urls_of(*old) == urls_of(seat) ? "  stays" : "  MOVES";
        lines.push_back(labelled(verb, fmt::format("{} at {}", home.describe(seat.account), urls_of(seat))));
        if constexpr (requires { seat.signing_key; })
            lines.push_back(labelled("", "with the signing key " + checksummed(seat.signing_key)));
    }
    for (const auto& seat : before) {
        if (std::ranges::count(after, seat.account, &Seat::account) == 0)
            lines.push_back(labelled("  LEAVES", home.describe(seat.account)));
    }
}

}  // namespace

std::string labelled(std::string_view label, std::string_view text) {
    return fmt::format("{:<15}{}", label, text);
}

Json member_json(const client::Home& home, const chain::Address& account) {
    const auto member = home.member_of(account);
    return {{"address", checksummed(account)},
            {"name", member ? Json(member->name) : Json{}},
            {"contact", member && !member->contact.empty() ? Json(member->contact) : Json{}}};
}

Json committee_json(const client::Home& home, const Committee& committee) {
    Json shown{{"tolerated", committee.tolerated}, {"quorum", committee.quorum}};
    for (const auto& seat : committee.parties) {
        auto& party = shown["key_parties"].emplace_back(member_json(home, seat.account));
        party["url"] = seat.url;
        party["signing_key"] = seat.signing_key.is_zero() ? Json{} : Json(checksummed(seat.signing_key));
    }
    for (const auto& seat : committee.coprocessors)
        shown["coprocessors"].emplace_back(member_json(home, seat.account))["urls"] = seat.urls;
    return shown;
}

std::string describe_powers(const client::Home& home, const Committee& committee, bool with_urls) {
    std::vector<std::string> lines;
    const auto add = [&](std::string_view role, const std::string& power, const auto& seats) {
        lines.push_back(labelled(role, power));
        for (unsigned number = 1; const auto& seat : seats) {
            lines.push_back(labelled(fmt::format("  {}", number++),
                                     home.describe(seat.account) + (with_urls ? " at " + urls_of(seat) : "")));
        }
    };
    add("key parties", power_of_parties(committee), committee.parties);
    add("coprocessors", power_of_coprocessors(committee), committee.coprocessors);
    return join(lines, "\n");
}

std::string describe_change(const client::Home& home, const Committee& current, const committee::Plan& plan) {
    const auto next = plan.committee();
    std::vector lines{labelled("plan", to_hex(plan.id())),
                      labelled("epoch", fmt::format("{} ends, and the key is shared anew among those of epoch {}",
                                                    plan.epoch, plan.epoch + 1)),
                      labelled("expires", describe_time(plan.expiry)),
                      labelled("key parties", compared(power_of_parties(next), power_of_parties(current)))};
    add_moves(lines, home, current.parties, next.parties);
    lines.push_back(labelled("coprocessors", compared(power_of_coprocessors(next), power_of_coprocessors(current))));
    add_moves(lines, home, current.coprocessors, next.coprocessors);
    return join(lines, "\n");
}

Json call_json(const chain::Call& call) {
    return {{"to", checksummed(call.to.value())}, {"data", to_hex0x(call.data)}};
}

std::string describe_call(const chain::Call& call) {
    return fmt::format("to   {}\ndata {}", checksummed(call.to.value()), to_hex0x(call.data));
}

}  // namespace bioeth::cli
