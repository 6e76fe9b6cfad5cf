#include "committee/offer.hpp"

#include <nlohmann/json.hpp>

namespace bioeth::committee {
namespace {

constexpr std::string_view kOfferFormat = "bioeth-offer-v1";
constexpr std::string_view kSecretsHeader = "bioeth-offer-secrets-v1\n";
constexpr std::size_t kFieldBytes = 32;
constexpr std::size_t kSecretsBytes = kSecretsHeader.size() + 3 * kFieldBytes;

Digest digest_of(const Offer& offer, const chain::Eip712Domain& council) {
    return typed_digest(council, "Offer(uint256 epoch,address account,address signingKey,bytes sealingKey,string url)",
                        {offer.epoch, offer.seat.account, offer.seat.signing_key, offer.sealing_key, offer.seat.url});
}

}  // namespace

chain::Eip712Domain council_domain(chain::ChainId chain, const chain::Address& council) {
    return {"bioETH-Beacon council", chain, council};
}

OfferSecrets OfferSecrets::generate() {
    auto stored = Secret::random(kSecretsBytes);
    std::ranges::copy(kSecretsHeader, stored.expose_mutable().begin());
    return OfferSecrets{std::move(stored)};
}

OfferSecrets::OfferSecrets(Secret stored) : stored_{std::move(stored)} {
    if (stored_.size() != kSecretsBytes || !text_of(stored_.expose()).starts_with(kSecretsHeader))
        fail(Errc::bad_input, "the keys of this home's offer are damaged, or of a newer version");
}

Secret OfferSecrets::field(std::size_t index) const {
    return Secret{to_bytes(stored_.expose().subspan(kSecretsHeader.size() + index * kFieldBytes, kFieldBytes))};
}

Offer Offer::make(const chain::Eip712Domain& council, std::uint64_t epoch, const chain::SigningKey& account,
                  const std::string& url, const OfferSecrets& secrets) {
    Offer offer{{account.address(), secrets.signing_key().address(), url}, secrets.sealing_key().public_key(), epoch};
    offer.signature = account.sign(digest_of(offer, council));
    offer.countersignature = secrets.signing_key().sign(digest_of(offer, council));
    return offer;
}

Offer Offer::parse(ByteView stored) try {
    return from_json(Json::parse(stored.begin(), stored.end()));
} catch (const Json::exception&) {
    fail(Errc::bad_input, "this is not an offer from `bioeth committee offer`");
}

Offer Offer::from_json(const Json& document) {
    const auto text = [&](const char* key) { return document.at(key).get<std::string>(); };
    if (text("format") != kOfferFormat)
        fail(Errc::bad_input, "this is not an offer from `bioeth committee offer`, or is one of a newer bioeth");
    return {{chain::parse_address(text("account")), chain::parse_address(text("signing_key")), text("url")},
            from_hex(text("sealing_key")),
            document.at("epoch"),
            chain::Signature::parse(text("signature")),
            chain::Signature::parse(text("countersignature"))};
}

Json Offer::json() const {
    return {{"format", kOfferFormat},
            {"epoch", epoch},
            {"account", checksummed(seat.account)},
            {"url", seat.url},
            {"signing_key", checksummed(seat.signing_key)},
            {"sealing_key", to_hex(sealing_key)},
            {"signature", signature.hex()},
            {"countersignature", countersignature.hex()}};
}

void Offer::check(const chain::Eip712Domain& council, std::uint64_t current_epoch) const {
    const auto whose = checksummed(seat.account);
    if (sealing_key.size() != SHIM_KEM_PUBLIC_SIZE ||
        chain::recover_signer(digest_of(*this, council), signature) != seat.account)
        fail(Errc::bad_input, "the offer of {} is not signed by that account for this network", whose);
    if (chain::recover_signer(digest_of(*this, council), countersignature) != seat.signing_key)
        fail(Errc::bad_input, "the offer of {} is not signed by the signing key that it names", whose);
    if (epoch != current_epoch)
        fail(Errc::bad_input, "the offer of {} was made in epoch {}, and this is epoch {}; it must make a new one",
             whose, epoch, current_epoch);
}

bool Offer::is_of(const OfferSecrets& secrets) const {
    return seat.signing_key == secrets.signing_key().address() && sealing_key == secrets.sealing_key().public_key();
}

}  // namespace bioeth::committee
