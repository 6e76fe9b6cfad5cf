#pragma once

#include <list>
#include <optional>

#include "http/server.hpp"
#include "http/socket.hpp"

namespace bioeth::http {

/// A server's connections, and the rules by which peers share its room. For the server's one thread only.
class Crowd {
public:
    /// Each has ServerOptions::most_connections places. One that was evicted stays until its handler has returned.
    enum class Standing { served, turned_away, evicted };

    struct Member {
        Member(tcp::socket socket, const TlsContext& tls) : connection{std::move(socket), tls} {}

        Connection connection;
        Standing standing = Standing::served;
        /// What to tell one that is turned away.
        std::exception_ptr refusal;
    };
    using Place = std::list<Member>::iterator;

    explicit Crowd(const ServerOptions& options)
        : most_{options.most_connections}, most_per_peer_{options.connections_per_peer} {}

    /// Gives nothing, and closes the socket, when there is no room even to turn it away.
    [[nodiscard]] std::optional<Place> admit(tcp::socket socket, const TlsContext& tls);
    void remove(Place place) { members_.erase(place); }
    void wind_down();

private:
    /// Null when `peer` may have one more connection, for which another may have been evicted.
    [[nodiscard]] std::exception_ptr find_room(const std::string& peer);
    [[nodiscard]] bool evict_for(const std::string& peer);
    [[nodiscard]] std::size_t count(Standing standing) const;
    [[nodiscard]] std::size_t count(Standing standing, const std::string& peer) const;

    std::size_t most_;
    std::size_t most_per_peer_;
    /// The oldest first.
    std::list<Member> members_;
};

}  // namespace bioeth::http
