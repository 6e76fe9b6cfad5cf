#include "ceremony/founder.hpp"

#include <malloc.h>

#include "ceremony/crs.hpp"
#include "ceremony/ring_keys.hpp"
#include "ceremony/server_key.hpp"

namespace bioeth::ceremony {
namespace {

protocol::KeySet make_public_keys(Party& party, const SecretKeys& secrets, const KeysFolder* folder) {
    const auto add = [folder](const Bytes& file) {
        return add_public_file(folder, [&](const auto& write) { write(file); });
    };
    const auto& channel = party.channel();
    protocol::KeySet keys;
    channel.notify("making keys 2/4: for questions and uploads");
    keys.public_key = add(make_public_key(party, secrets));
    keys.batch = {add(make_upload_key(party, secrets)), add(make_switching_key(party, secrets))};
    channel.notify("making keys 3/4: for the coprocessors");
    keys.server_key = add_public_file(folder, [&](const auto& write) { make_server_key(party, secrets, write); });
    channel.notify("making keys 4/4: for proofs of inputs");
    keys.crs[fhe::kSingleInputShape] = add(make_crs(party, fhe::kSingleInputShape, kHalves[0]));
    keys.crs[fhe::kChunkInputShape] = add(make_crs(party, fhe::kChunkInputShape, kHalves[1]));
    return keys;
}

/// Signing it shows that one has the signing key, and has not copied another's address.
Digest possession_digest(const Channel& channel, unsigned founder) {
    return Sha256{}
        .add_framed(bytes_of(fmt::format("bioeth signing key {}", founder)))
        .add(channel.plan().digest())
        .finish();
}

}  // namespace

protocol::CommitteeRecord form_committee(Channel& channel, const Secret& share, const chain::SigningKey& signing_key) {
    auto own = to_bytes(sha256(share.expose()));
    append(own, signing_key.address());
    append(own, signing_key.sign(possession_digest(channel, channel.self())));
    protocol::CommitteeRecord committee{.tolerated = 1};
    for (const auto& body : channel.broadcast("shares", own, own.size())) {
        const auto founder = committee.parties();
        if (body.size() != own.size()) channel.blame(founder, "sent a malformed digest of its share");
        FieldReader reader{body};
        committee.shares.push_back(reader.take<Digest>());
        const auto& address = committee.signing_keys.emplace_back(reader.take<chain::Address>());
        if (chain::recover_signer(possession_digest(channel, founder), reader.take<chain::Signature>()) != address)
            channel.blame(founder, "named a signing key that is not its own");
    }
    return committee;
}

Founding make_keys(Channel& channel, const KeysFolder* folder) {
    // Each step frees megabytes that the next one needs again, and the system would clear them each time.
    constexpr int kKeptBytes = 32 << 20;
    mallopt(M_MMAP_THRESHOLD, kKeptBytes);
    mallopt(M_TRIM_THRESHOLD, 4 * kKeptBytes);
    Party party{channel};
    channel.notify("making keys 1/4: the secret ones, in pieces");
    const SecretKeys secrets{party};
    auto keys = make_public_keys(party, secrets, folder);
    const auto signing_key = chain::SigningKey::generate();
    auto share = secrets.share(party.keys(), signing_key.unsafe_secret());
    protocol::CeremonyRecord ceremony{channel.plan().digest()};
    for (const auto& founder : channel.plan().founders) ceremony.founders.push_back(founder.account);
    return {{std::move(keys), form_committee(channel, share, signing_key), ceremony}, std::move(share)};
}

void sign_keys(Channel& channel, protocol::KeyManifest& manifest) {
    const auto digest = manifest.signed_digest();
    auto& ceremony = manifest.ceremony.value();
    for (const auto& body : channel.broadcast("signatures", channel.key().sign(digest), sizeof(chain::Signature))) {
        const auto founder = static_cast<unsigned>(ceremony.signatures.size());
        if (body.size() != sizeof(chain::Signature) ||
            chain::recover_signer(digest, chain::Signature::from(body)) != ceremony.founders[founder]) {
            channel.blame(founder, "signed other keys than these");
        }
        ceremony.signatures.push_back(chain::Signature::from(body));
    }
}

void take_part(Channel& channel, PendingKeys& output) {
    channel.run([&] {
        auto [manifest, share] = make_keys(channel, &output.keys());
        write_new_secret_file(output.keys().share(channel.self()), share.expose());
        output.commit();
        sign_keys(channel, manifest);
        write_file(output.keys().public_files().manifest_path(), manifest.serialize());
    });
}

}  // namespace bioeth::ceremony
