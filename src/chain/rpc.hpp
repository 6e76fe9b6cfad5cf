#pragma once

#include <memory>

#include "chain/replies.hpp"
#include "chain/revert.hpp"
#include "chain/transaction.hpp"
#include "http/client.hpp"

namespace bioeth::chain {

struct LogFilter {
    std::vector<Address> addresses;
    /// For each position, the values that match. An empty list matches any.
    std::vector<std::vector<Digest>> topics = {};
    /// Both included.
    std::uint64_t first_block = 0;
    std::uint64_t last_block = 0;

    [[nodiscard]] LogFilter between(std::uint64_t first, std::uint64_t last) const {
        return {addresses, topics, first, last};
    }
};

/// A block's number, or nothing for the latest.
using BlockNumber = std::optional<std::uint64_t>;

/// How far a node may lag behind another, as those behind one hosted URL do.
inline constexpr std::uint64_t kLongestLagSeconds = 20;

/// A JSON-RPC node. Safe to share among threads. Calls ride out rate limits, lost replies and lag. A revert is thrown
/// as its decoded Error. A node that stays silent or replies with nonsense is Errc::unreachable.
class Rpc {
public:
    explicit Rpc(http::Endpoint node, WordRevert word = nullptr);

    /// Sent once, since it may not be safe to repeat.
    [[nodiscard]] Json request(const std::string& method, const Json& parameters) const;

    /// This block was seen at this Unix time. For kLongestLagSeconds from then, "latest" means no earlier one, here and
    /// in copies of this object. After that the chain may really have grown shorter.
    void expect_block(std::uint64_t number, std::uint64_t seen) const;
    [[nodiscard]] BlockNumber expected_block() const;
    /// For a block that a stranger names: Reason::behind at once, unless the node has it.
    void require_block(std::uint64_t number) const;

    [[nodiscard]] ChainId chain_id() const;
    [[nodiscard]] std::uint64_t block_number() const;
    /// Nothing for a block that the node has not reached.
    [[nodiscard]] std::optional<BlockHeader> block(BlockNumber number = {}) const;
    /// For a block that the chain must have, so it waits for a node that lags.
    [[nodiscard]] BlockHeader recent_block(BlockNumber number = {}) const;
    /// The newest block that can never be reorganised away.
    [[nodiscard]] BlockHeader finalized_block() const;
    /// As recent_block(), for a few in a row.
    [[nodiscard]] std::vector<BlockHeader> blocks(std::uint64_t first, std::uint64_t last) const;
    [[nodiscard]] Bytes call(const Call& call, const Address& from = {}, BlockNumber at = {}) const;
    [[nodiscard]] bool has_code(const Address& contract) const;
    [[nodiscard]] std::uint64_t estimate_gas(const Call& call, const Address& from) const;
    /// 0 from a node that has no opinion.
    [[nodiscard]] std::uint64_t priority_fee() const;
    [[nodiscard]] std::uint64_t gas_price() const;
    [[nodiscard]] double ether_of(const Address& account) const;
    /// Counts transactions that are not yet mined when `pending`.
    [[nodiscard]] std::uint64_t nonce(const Address& account, bool pending) const;
    /// Succeeds too if the node has it already.
    void send_raw(ByteView transaction) const;
    [[nodiscard]] bool knows_transaction(const Digest& hash) const;
    [[nodiscard]] Bytes transaction_data(const Digest& hash) const;
    [[nodiscard]] std::optional<Receipt> receipt(const Digest& transaction) const;
    /// Whatever the node gives, which is nothing if it lacks the method. See chain/block_logs.hpp.
    [[nodiscard]] std::vector<Receipt> receipts(std::uint64_t block) const;
    /// In the chain's order. Asks in pages, which shrink when the node finds them too large. A node may leave logs out
    /// without a word: chain/block_logs.hpp does not allow that.
    [[nodiscard]] std::vector<Log> logs(const LogFilter& filter) const;

private:
    struct Expectation;

    template <typename Read>
    auto ask_once(const std::string& method, const Json& parameters, Read read) const;
    template <typename Read>
    auto ask(const std::string& method, const Json& parameters, Read read) const;
    [[nodiscard]] std::string tag(BlockNumber number) const;
    [[nodiscard]] http::Reply post(const Json& message) const;
    /// Nothing when the node finds that too much at once.
    [[nodiscard]] std::optional<std::vector<Log>> page_of_logs(const LogFilter& filter) const;

    http::Endpoint node_;
    WordRevert word_;
    std::shared_ptr<Expectation> expectation_;
};

}  // namespace bioeth::chain
