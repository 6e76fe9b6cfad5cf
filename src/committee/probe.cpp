#include "committee/probe.hpp"

#include "ceremony/agreed_keys.hpp"
#include "core/reason.hpp"

namespace bioeth::committee {
namespace {

/// Under a wrong key, each looks like zero with a chance of 2^-10.
constexpr std::size_t kProbeParts = 32;

fhe::Squashed blank_probe(const Resharing& resharing) {
    constexpr auto kPartWords = fhe::kSquashedSize + 1;
    auto words = ceremony::Stream{resharing.derive(resharing.id, "probe")}.draw<fhe::Wide>(kProbeParts * kPartWords);
    for (std::size_t part = 0; part < kProbeParts; ++part) words[part * kPartWords + fhe::kSquashedSize] = 0;
    return fhe::Squashed::parse(
        {reinterpret_cast<const std::uint8_t*>(words.data()), words.size() * sizeof(fhe::Wide)});
}

}  // namespace

Bytes probe_with(const Resharing& resharing, const fhe::KeyShare& share, const chain::SigningKey& key) {
    return resharing.signed_letter(key, step::kProbe,
                                   to_bytes(share.partial_decryption(blank_probe(resharing)).expose()));
}

Bytes report_on(const Resharing& resharing, const fhe::KeyShare& share, const Digest& digest,
                const chain::SigningKey& key) {
    auto body = to_bytes(digest);
    append(body, share.partial_decryption(blank_probe(resharing)).expose());
    return resharing.signed_letter(key, step::kShare, std::move(body));
}

std::vector<Digest> proven_shares(const Resharing& resharing, const Letters& probes, const Letters& reports) {
    std::map<unsigned, Secret> sealing;
    for (unsigned party = 0; party < resharing.old_committee.size(); ++party) {
        if (const auto body = resharing.body_of(probes, resharing.old_committee, party, step::kProbe))
            sealing[party] = Secret{to_bytes(*body)};
    }
    std::map<unsigned, Secret> opening;
    std::vector<Digest> shares;
    for (unsigned party = 0; party < resharing.new_committee.size(); ++party) {
        const auto body = resharing.body_of(reports, resharing.new_committee, party, step::kShare);
        if (!body || body->size() < sizeof(Digest)) resharing.blame_new(party, "has not signed for a share");
        const auto digest = Digest::from(body->first(sizeof(Digest)));
        // A party finds its place by its share's digest.
        if (std::ranges::count(shares, digest) > 0) resharing.blame_new(party, "and another claim the same share");
        shares.push_back(digest);
        opening[party] = Secret{to_bytes(body->subspan(sizeof(Digest)))};
    }
    std::optional<fhe::Decrypted> opened;
    try {
        opened = combine(encrypt_zero(blank_probe(resharing), resharing.old_sharing, sealing), resharing.new_sharing,
                         opening);
    } catch (const Error& error) {
        if (error.code() == Errc::unreachable) fail(Reason::plan_refused, "too few key parties agree on the probe");
    }
    if (!opened || opened->value != 0)
        fail(Reason::plan_refused, "the new shares do not open what the old ones sealed");
    if (!opened->liars.empty()) resharing.blame_new(opened->liars.front(), "has a share that differs from the others'");
    return shares;
}

}  // namespace bioeth::committee
