#pragma once

#include "core/json.hpp"
#include "protocol/deployment.hpp"
#include "protocol/key_manifest.hpp"

namespace bioeth::cli {

using Namer = std::function<std::string(const chain::Address&)>;

/// Who made a network's keys.
struct KeyOrigin {
    /// Nothing for a dealer.
    std::optional<protocol::CeremonyRecord> ceremony;
    /// Anyone can play four founders. Their signatures mean something only if they were the first key parties.
    bool is_by_key_parties = false;

    KeyOrigin(std::optional<protocol::CeremonyRecord> record, const std::vector<chain::Address>& key_parties);
    /// Errc::bad_input if the network file's manifest is not the chain's.
    [[nodiscard]] static KeyOrigin of(const protocol::Deployment& chain);

    /// Completes "the keys were ".
    [[nodiscard]] std::string describe(const Namer& name_of) const;
    [[nodiscard]] Json json() const;
    /// Errc::bad_input if one party could have kept the keys, unless that is `trusted`.
    void require_no_dealer(bool trusted) const;
};

}  // namespace bioeth::cli
