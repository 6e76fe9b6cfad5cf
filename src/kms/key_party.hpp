#pragma once

#include "kms/change_desk.hpp"
#include "protocol/messages.hpp"
#include "service/served_contracts.hpp"

namespace bioeth::kms {

struct KeyPartyOptions {
    /// Where its operator's offers and approvals are.
    fs::path home;
    /// As for ShareKeeper.
    fs::path share_file;
    std::set<chain::Address> named_contracts = {};
};

/// Holds a share of the key that opens results, and applies it for those whom the chain allows.
class KeyParty {
public:
    KeyParty(protocol::Network network, chain::SigningKey account, const protocol::KeyFolder& keys,
             KeyPartyOptions options);

    /// Refers to this object.
    [[nodiscard]] service::Service service();

private:
    /// Errc::bad_input when the node is on another chain, or the keys are another network's.
    [[nodiscard]] protocol::CommitteeRecord founders_in(const protocol::KeyFolder& keys) const;
    [[nodiscard]] protocol::Epoch confirmed_epoch() const;
    /// Reason::not_a_member if it cannot decrypt in that epoch.
    [[nodiscard]] std::shared_ptr<const Seat> require_seat(const protocol::Epoch& epoch);
    void check_permit(const protocol::DecryptRequest& request) const;
    void check_access(const protocol::DecryptRequest& request) const;
    [[nodiscard]] protocol::DecryptReply decrypt(const protocol::DecryptRequest& request, std::uint64_t epoch_number);
    [[nodiscard]] Json status() const;

    const protocol::Deployment deployment_;
    const service::ServedContracts contracts_;
    const chain::SigningKey account_;
    const protocol::CommitteeRecord founders_;
    /// Only on a network with no council.
    std::optional<protocol::Quorum> pinned_;
    const ChangeFolder changes_;
    ShareKeeper shares_;
    ChangeDesk desk_;
};

}  // namespace bioeth::kms
