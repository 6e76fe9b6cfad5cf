#pragma once

#include "core/reason.hpp"
#include "http/peer_limit.hpp"
#include "http/server.hpp"
#include "http/socket.hpp"
#include "http/workers.hpp"

namespace bioeth::http {

/// What a server's connections share. The application is only ever called on the workers.
struct Site {
    ServerOptions options;
    Application application = {};
    Workers workers = {};
    PeerLimit memory{options.bytes_per_peer};
    PeerLimit spools{kSpoolsPerPeer};
    /// Has one holder, which stands for all peers.
    PeerLimit disk{options.most_spooled_bytes};

    /// Runs `job` on a worker. The time that it takes is not held against the client.
    [[nodiscard]] awaitable<void> work_for(Connection& connection, const std::function<void()>& job) {
        const Connection::Pause pause{connection};
        co_await workers.run(job);
    }
};

/// How long a client may fall behind in sending a body or in reading a reply.
constexpr std::chrono::seconds kPatience{30};

/// The refusal of a client that may succeed later, when less is held.
[[nodiscard]] inline StatusError over_limit(const std::string& message) {
    return {429, Error{Errc::unreachable, message, Reason::rate_limited}};
}

}  // namespace bioeth::http
