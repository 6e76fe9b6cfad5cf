#pragma once

#include "kms/change_desk.hpp"
#include "kms/pad_desk.hpp"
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

/// Holds a share of the key that opens results, and applies it for those whom the chain allows. It also makes pads.
class KeyParty {
public:
    /// Errc::bad_input when the node is on another chain, or the keys are another network's.
    KeyParty(protocol::Network network, chain::SigningKey account, const protocol::KeyFolder& keys,
             KeyPartyOptions options);

    /// Refers to this object.
    [[nodiscard]] service::Service service();

private:
    [[nodiscard]] protocol::Epoch confirmed_epoch() const;
    /// Reason::not_a_member if it cannot decrypt in that epoch.
    [[nodiscard]] std::shared_ptr<const Seat> require_seat(const protocol::Epoch& epoch);
    /// Reason::other_epoch unless the confirmed one has this number.
    [[nodiscard]] protocol::Epoch require_epoch(std::uint64_t number) const;
    void check_permit(const protocol::DecryptRequest& request) const;
    void check_access(const protocol::DecryptRequest& request) const;
    [[nodiscard]] protocol::DecryptReply decrypt(const protocol::DecryptRequest& request, std::uint64_t epoch_number);
    [[nodiscard]] service::Route pad_route();
    [[nodiscard]] Json status() const;

    const protocol::Deployment deployment_;
    const service::ServedContracts contracts_;
    const chain::SigningKey account_;
    const Digest key_set_;
    const protocol::KeyManifest manifest_;
    /// Only on a network with no council.
    std::optional<protocol::Quorum> pinned_;
    const ChangeFolder changes_;
    ShareKeeper shares_;
    ChangeDesk desk_;
    PadDesk pads_;
};

}  // namespace bioeth::kms
