#pragma once

#include "committee/offer.hpp"
#include "protocol/deployment.hpp"

namespace bioeth::committee {

/// The committee that is to follow an epoch's. It is public.
struct Plan {
    static constexpr std::size_t kLargest = 200'000;

    chain::ChainId chain_id{};
    chain::Address council = {};
    Digest key_set = {};
    /// The epoch that it ends, and the id of that one's plan, which stands for the old committee.
    std::uint64_t epoch = 0;
    Digest previous = {};
    std::uint64_t nonce = 0;
    /// In seconds since 1970.
    std::uint64_t expiry = 0;
    unsigned tolerated = 0;
    std::vector<Offer> offers = {};
    std::size_t quorum = 0;
    std::vector<protocol::CoprocessorSeat> coprocessors = {};

    /// Errc::bad_input if it is malformed, or fails check().
    [[nodiscard]] static Plan parse(ByteView stored);
    [[nodiscard]] Bytes serialize() const;
    /// Errc::bad_input unless its offers are their accounts', and make a committee.
    void check() const;

    [[nodiscard]] protocol::Committee committee() const;
    [[nodiscard]] Digest sealing_keys() const;
    /// What the council takes signatures of: to hold the plan, to begin its epoch, and to drop it.
    [[nodiscard]] Digest id() const;
    [[nodiscard]] Digest enactment(const std::vector<Digest>& shares) const;
    [[nodiscard]] Digest cancellation() const;
};

/// Gives the epoch that the plan would end. Reason::plan_refused unless the council holds the plan, or could take it
/// now.
protocol::Epoch require_possible(const protocol::Deployment& chain, const Plan& plan);

}  // namespace bioeth::committee
