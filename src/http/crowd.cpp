#include "http/crowd.hpp"

#include "http/site.hpp"

namespace bioeth::http {

std::optional<Crowd::Place> Crowd::admit(tcp::socket socket, const TlsContext& tls) {
    std::list<Member> arrival;
    auto& newcomer = arrival.emplace_back(std::move(socket), tls);
    const auto& peer = newcomer.connection.peer();
    newcomer.refusal = find_room(peer);
    if (newcomer.refusal) {
        // Turning a client away politely holds a descriptor too.
        newcomer.standing = Standing::turned_away;
        if (count(Standing::turned_away) >= most_ || count(Standing::turned_away, peer) >= most_per_peer_) return {};
    }
    members_.splice(members_.end(), arrival);
    return std::prev(members_.end());
}

void Crowd::wind_down() {
    for (auto& member : members_) member.connection.wind_down();
}

std::exception_ptr Crowd::find_room(const std::string& peer) {
    const auto held = count(Standing::served, peer) + count(Standing::evicted, peer);
    if (most_per_peer_ < most_ && held >= most_per_peer_) {
        return std::make_exception_ptr(
            over_limit(fmt::format("too many connections from this address: the limit is {}", most_per_peer_)));
    }
    if (count(Standing::served) < most_ || evict_for(peer)) return nullptr;
    return std::make_exception_ptr(Error{Errc::unreachable, "the server is busy"});
}

bool Crowd::evict_for(const std::string& peer) {
    std::map<std::string_view, std::size_t> held;
    for (const auto& member : members_) {
        if (member.standing == Standing::served) ++held[member.connection.peer()];
    }
    // With less of a margin, peers of about the same size would take turns to cut each other off.
    const auto clearly_more = 2 * (held[peer] + 1);
    // Cutting a connection does not stop its handler, so threads would pile up without this bound.
    const bool may_leave_handler = count(Standing::evicted) < most_;
    const auto goes_before = [&](const Connection& one, const Connection& other) {
        if (held[one.peer()] != held[other.peer()]) return held[one.peer()] > held[other.peer()];
        return one.activity() < other.activity();
    };

    Member* chosen = nullptr;
    for (auto& member : members_) {
        const auto& connection = member.connection;
        if (member.standing != Standing::served || held[connection.peer()] < clearly_more) continue;
        if (connection.activity() == Activity::working && !may_leave_handler) continue;
        if (chosen == nullptr || goes_before(connection, chosen->connection)) chosen = &member;
    }
    if (chosen == nullptr) return false;
    chosen->standing = Standing::evicted;
    chosen->connection.cut();
    return true;
}

std::size_t Crowd::count(Standing standing) const {
    return static_cast<std::size_t>(std::ranges::count(members_, standing, &Member::standing));
}

std::size_t Crowd::count(Standing standing, const std::string& peer) const {
    return static_cast<std::size_t>(std::ranges::count_if(members_, [&](const Member& member) {
        return member.standing == standing && member.connection.peer() == peer;
    }));
}

}  // namespace bioeth::http
