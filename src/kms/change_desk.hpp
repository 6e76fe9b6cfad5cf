#pragma once

#include "committee/resharing.hpp"
#include "kms/share_keeper.hpp"
#include "service/service.hpp"

namespace bioeth::kms {

/// Takes a key party's steps of a resharing, for anyone who asks, if its operator has approved the plan. Safe to share
/// among threads.
class ChangeDesk {
public:
    /// `piece_bytes` is the size of the network's pieces. It refers to the rest.
    ChangeDesk(const protocol::Deployment& deployment, const chain::Address& account, const ChangeFolder& changes,
               ShareKeeper& shares, std::size_t piece_bytes)
        : deployment_{deployment}, account_{account}, changes_{changes}, shares_{shares}, piece_bytes_{piece_bytes} {}

    [[nodiscard]] service::Route route();

private:
    [[nodiscard]] std::size_t body_limit(const http::Request& request) const;
    [[nodiscard]] Bytes take_step(std::string_view step, const Digest& id, ByteView body);
    void require_held(const Digest& id) const;
    [[nodiscard]] std::shared_ptr<const Seat> old_seat(const protocol::Epoch& epoch);
    [[nodiscard]] unsigned new_place(const committee::Resharing& resharing) const;
    [[nodiscard]] Bytes take_share(const committee::Resharing& resharing, ByteView body);
    [[nodiscard]] Bytes accept(const committee::Resharing& resharing, ByteView body) const;

    const protocol::Deployment& deployment_;
    const chain::Address& account_;
    const ChangeFolder& changes_;
    ShareKeeper& shares_;
    std::size_t piece_bytes_;
    /// Steps run one at a time, so strangers who repeat them take one core at most.
    std::mutex working_;
};

}  // namespace bioeth::kms
