#pragma once

#include <mutex>

#include "chain/sender.hpp"
#include "client/network/home.hpp"
#include "client/network/key_parties.hpp"
#include "protocol/public_keys.hpp"

namespace bioeth::client {

class Tier;
/// Every tier that the program offers. The first is the default.
using Tiers = std::span<const Tier* const>;

/// One account at work on one network. Keys are loaded at their first use, once. Safe to share among threads, if
/// `notify` is.
class Session {
public:
    Session(Home home, std::string account, Tiers tiers, Notify notify);

    [[nodiscard]] const Home& home() const { return home_; }
    /// Its local name.
    [[nodiscard]] const std::string& account() const { return account_; }
    [[nodiscard]] const protocol::Deployment& chain() const { return deployment_; }
    [[nodiscard]] const protocol::Network& network() const { return deployment_.network; }
    /// Those of the newest epoch, read afresh at each call.
    [[nodiscard]] Coprocessors coprocessors() const { return coprocessors_of(deployment_.newest_epoch().committee); }
    [[nodiscard]] Coprocessors coprocessors_of(const protocol::Committee& committee) const {
        return {deployment_, committee, notify_};
    }
    /// As in http::Endpoint.
    [[nodiscard]] const std::string& authority() const { return network().authority_file; }
    [[nodiscard]] Tiers tiers() const { return tiers_; }
    [[nodiscard]] const Notify& notify() const { return notify_; }

    [[nodiscard]] const chain::Sender& sender() const;
    [[nodiscard]] const chain::Address& address() const { return sender().address(); }
    [[nodiscard]] const protocol::PublicKeys& keys() const;
    [[nodiscard]] const Digest& key_set() const;
    [[nodiscard]] const protocol::KeyManifest& manifest() const;
    /// The confirmed one, which is the one that key parties answer in.
    [[nodiscard]] protocol::Epoch epoch() const;
    [[nodiscard]] KeyParties key_parties() const { return key_parties_of(epoch()); }
    [[nodiscard]] KeyParties key_parties_of(protocol::Epoch epoch) const {
        return {deployment_, std::move(epoch), notify_};
    }
    /// Does `work`, and again if it has failed because the committee changed meanwhile. It must be safe to repeat.
    void in_epoch(const std::function<void(const protocol::Epoch&)>& work) const;

    /// The path of the file with this SHA-256, downloaded whole at its first use. `validate` sees a new download.
    [[nodiscard]] fs::path cached_file(const Digest& digest,
                                       const std::function<void(const Bytes&)>& validate = {}) const;

private:
    Home home_;
    std::string account_;
    Tiers tiers_;
    Notify notify_;
    protocol::Deployment deployment_;

    mutable std::mutex loading_;
    mutable std::optional<chain::Sender> sender_;
    mutable std::optional<Digest> key_set_;
    mutable std::optional<protocol::KeyManifest> manifest_;
    mutable std::optional<protocol::PublicKeys> keys_;
};

}  // namespace bioeth::client
