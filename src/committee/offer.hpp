#pragma once

#include "ceremony/sealing.hpp"
#include "chain/eip712.hpp"
#include "chain/signing.hpp"
#include "core/json.hpp"
#include "protocol/committee.hpp"

namespace bioeth::committee {

[[nodiscard]] chain::Eip712Domain council_domain(chain::ChainId chain, const chain::Address& council);

/// What a key party makes afresh for its seat in the next committee, and shows to nobody.
class OfferSecrets {
public:
    [[nodiscard]] static OfferSecrets generate();
    /// Errc::bad_input if it is damaged.
    explicit OfferSecrets(Secret stored);

    [[nodiscard]] chain::SigningKey signing_key() const { return chain::SigningKey{field(0)}; }
    [[nodiscard]] ceremony::SealingKey sealing_key() const { return ceremony::SealingKey{field(1)}; }
    /// Its contributions to the new pieces' keys come from this, so they stay the same after a restart.
    [[nodiscard]] Secret seed() const { return field(2); }
    [[nodiscard]] const Secret& unsafe_stored() const { return stored_; }

private:
    [[nodiscard]] Secret field(std::size_t index) const;

    Secret stored_;
};

/// The public half of that, signed by the party's account.
struct Offer {
    protocol::KeyPartySeat seat;
    Bytes sealing_key;
    /// The one that it is to follow.
    std::uint64_t epoch = 0;
    chain::Signature signature = {};
    /// Operators compare the signing key. It signs too, so that the thief of an account cannot swap the sealing key.
    chain::Signature countersignature = {};

    [[nodiscard]] static Offer make(const chain::Eip712Domain& council, std::uint64_t epoch,
                                    const chain::SigningKey& account, const std::string& url,
                                    const OfferSecrets& secrets);
    /// Errc::bad_input if it is malformed. The signature is not checked.
    [[nodiscard]] static Offer parse(ByteView stored);
    [[nodiscard]] static Offer from_json(const Json& document);
    [[nodiscard]] Json json() const;

    /// Errc::bad_input unless its account and its signing key have made it for this council and epoch.
    void check(const chain::Eip712Domain& council, std::uint64_t current_epoch) const;
    [[nodiscard]] bool is_of(const OfferSecrets& secrets) const;
};

}  // namespace bioeth::committee
