#pragma once

#include <deque>
#include <future>

#include "client/dataset/tier.hpp"
#include "client/network/proving.hpp"

namespace bioeth::tiers {

/// Pays for a list's questions in their order, each pad's in as few transactions as their gas allows. Each leaves
/// without waiting for the one before to be confirmed. It refers to its arguments.
class Payments {
public:
    Payments(const client::Session& session, const client::Dataset& dataset, const client::QueryObserver& observer,
             const client::OnReleased& on_released);

    /// For the list's next questions. It stops early once a transaction has failed.
    void send(std::span<const client::AttestedInputs> questions);
    [[nodiscard]] bool has_failed() const { return has_failed_; }

    /// Waits for each transaction in turn, and throws the failure of the first that has one.
    void await();

private:
    struct Transaction {
        /// Of its questions.
        std::vector<protocol::Handle> handles;
        std::future<chain::Receipt> receipt;
    };

    [[nodiscard]] chain::Call call_for(std::span<const client::AttestedInputs> questions) const;
    /// Returns once the node has it, so that the chain takes the list in its order.
    void dispatch(std::span<const client::AttestedInputs> questions, std::optional<std::uint64_t> gas);
    void await_oldest();
    [[nodiscard]] std::vector<client::Release> releases_in(const chain::Receipt& receipt,
                                                           const std::vector<protocol::Handle>& handles) const;

    const client::Session& session_;
    const client::Dataset& dataset_;
    const client::QueryObserver& observer_;
    const client::OnReleased& on_released_;
    const protocol::Beacon& beacon_;
    /// The most questions to try in one transaction. It falls to what has fitted.
    std::size_t most_;
    std::size_t sent_ = 0;
    std::atomic<bool> has_failed_ = false;
    /// Releases are told apart by their order alone, so none is handed on after one is missing.
    std::exception_ptr first_failure_;
    /// Last, since their threads use the rest until they end.
    std::deque<Transaction> transactions_;
};

}  // namespace bioeth::tiers
