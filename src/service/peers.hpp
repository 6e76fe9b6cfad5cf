#pragma once

#include <atomic>
#include <functional>

#include "protocol/deployment.hpp"
#include "protocol/holding_messages.hpp"

namespace bioeth::service {

/// The network's other coprocessors, none of which is trusted. Safe to share among threads.
class Peers {
public:
    /// Gives one peer's reply, or throws.
    using Ask = std::function<Bytes(protocol::CopyKind kind, const Digest& name, std::uint64_t place)>;

    Peers(const protocol::Deployment& deployment, const chain::SigningKey& signer)
        : deployment_{deployment}, signer_{signer} {}

    [[nodiscard]] bool empty() const { return workers().empty(); }
    /// Runs `fetch` against one peer after another, until it does not throw. It must check all that it gets.
    /// Reason::not_held, with each peer's failure, when none has `what`.
    void try_each(const std::string& what, const std::function<void(const Ask&)>& fetch);
    /// Reason::not_a_peer unless a coprocessor has signed the request just now. One that the pending plan names counts,
    /// so that it can fetch everything before it takes its seat.
    void require_peer(const protocol::CopyRequest& request) const;

private:
    [[nodiscard]] std::vector<http::Endpoint> workers() const;

    const protocol::Deployment& deployment_;
    const chain::SigningKey& signer_;
    /// The one that last helped promptly is asked first, so that a slow one costs its time only once.
    std::atomic<std::size_t> helpful_ = 0;
};

/// Throws unless what a peer sent `is_right`.
void require_right_copy(bool is_right);

}  // namespace bioeth::service
