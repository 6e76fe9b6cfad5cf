#pragma once

#include <mutex>
#include <nlohmann/json.hpp>

#include "core/json.hpp"
#include "core/progress.hpp"
#include "http/client.hpp"
#include "http/server.hpp"

namespace bioeth::test {

/// What hosted and half-synchronised nodes do.
struct NodeFaults {
    /// Every third request, by HTTP status and by JSON-RPC error in turn.
    bool limits_rate = false;
    /// Of eth_getLogs, in blocks. Batches are refused too.
    std::optional<std::uint64_t> widest_range = {};
    /// Earlier blocks' logs and receipts are gone, with no error.
    std::uint64_t pruned_before = 0;
    /// Every other request reaches a node that gets each block a third of a second late.
    bool lags = false;
    /// eth_getLogs gives nothing, and eth_getBlockReceipts gives receipts without their logs.
    bool empties_logs = false;
    /// Every fifth request takes effect, and then its connection is cut or a gateway's error comes back.
    bool drops_replies = false;
    /// A transaction whose nonce is a multiple of this is accepted, but mined only in a form that bids more.
    std::optional<std::uint64_t> holds_every = {};
    /// Then no bid is enough.
    bool holds_for_good = false;
    /// Contracts see another chain's block number.
    bool is_rollup = false;
    /// Every request is refused, in words that quote the URL.
    bool rejects_key = false;
};

/// Stands in front of a test's own anvil.
class FaultyNode {
public:
    /// Part of url(), as a hosted node's API key is.
    static constexpr std::string_view kKey = "9aa3d95b3bc440fa88ea12eaa4456161";

    explicit FaultyNode(std::string node);

    [[nodiscard]] std::string url() const;
    /// Transactions that were held and not replaced are then mined, in order.
    void set(const NodeFaults& faults);
    /// How often a fault has changed a reply since set().
    [[nodiscard]] std::uint64_t strikes() const;
    /// Called with each transaction that is sent, before and after the node has it.
    void on_send(std::function<void(bool is_taken)> watcher);

private:
    struct Held {
        std::string raw;
        std::string hash;
        std::uint64_t nonce;
        std::uint64_t priority_fee;
    };

    [[nodiscard]] Json forward(const std::string& method, const Json& parameters) const;
    [[nodiscard]] std::uint64_t head() const;
    [[nodiscard]] http::Response respond(const http::Request& request);
    [[nodiscard]] Json answer(const Json& request, bool is_late);
    [[nodiscard]] Json send(const Json& parameters);
    [[nodiscard]] Json answer_as_of(std::uint64_t block, const std::string& method, Json parameters);
    void withhold_logs(const std::string& method, Json& result);

    http::Endpoint node_;
    mutable std::mutex mutex_;
    NodeFaults faults_;
    std::function<void(bool)> on_send_;
    std::uint64_t requests_ = 0;
    std::uint64_t strikes_ = 0;
    /// Tests have one account send at a time.
    std::optional<Held> held_;
    /// The head before each recent transaction, and the time since.
    std::vector<std::pair<std::uint64_t, Stopwatch>> recent_heads_;
    http::Server server_{http::without_peer_limits({.listen = "127.0.0.1:0"})};
};

}  // namespace bioeth::test
