#pragma once

#include "kms/share_keeper.hpp"
#include "protocol/pads.hpp"
#include "service/lane.hpp"
#include "service/rate_limiter.hpp"

namespace bioeth::kms {

/// Makes a key party's part of pads. It keeps nothing of one, and anyone may ask, so this work takes at most a
/// quarter of one core. Safe to share among threads.
class PadDesk {
public:
    /// Gives the party's seat in the confirmed epoch, and fails unless that epoch has this number.
    using SeatIn = std::function<std::shared_ptr<const Seat>(std::uint64_t epoch)>;

    /// It refers to `network`.
    PadDesk(const protocol::Network& network, const Digest& key_set, fhe::PublicKey public_key, SeatIn seat_in);

    /// Refuses a peer that has had too many pads, before its request is read.
    void admit(const std::string& peer);

    [[nodiscard]] protocol::PadReply make(const protocol::PadRequest& request, const std::string& peer);

private:
    /// What the chain said of one epoch.
    struct Reading {
        std::uint64_t epoch = 0;
        /// Weak, so that it keeps no share from being wiped.
        std::weak_ptr<const Seat> seat = {};
        service::RateLimiter::Clock::time_point until = {};
    };

    /// Keeps a seat for a second, so that a flood of pads does not become a flood of calls.
    [[nodiscard]] std::shared_ptr<const Seat> recent_seat(std::uint64_t epoch);
    [[nodiscard]] protocol::PadReply reply_of(const Seat& seat, const protocol::PadRequest& request) const;

    const protocol::Network& network_;
    Digest key_set_;
    fhe::PublicKey public_key_;
    SeatIn seat_in_;
    service::RateLimiter pads_;
    service::RateLimiter kilobytes_;
    service::Lane lane_;
    std::mutex reading_;
    Reading last_;
};

}  // namespace bioeth::kms
