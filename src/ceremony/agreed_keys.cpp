#include "ceremony/agreed_keys.hpp"

#include "ceremony/sealing.hpp"

namespace bioeth::ceremony {
namespace {

constexpr std::size_t kKeyBytes = 32;
/// Keys are numbered by their piece, and then comes that of the founder's half.
constexpr unsigned kHalfKey = kFounders;
constexpr unsigned kKeyNumbers = kFounders + 1;
/// Two founders hold two pieces in common, and perhaps their half's key. The room of one that they do not is zeros.
constexpr std::size_t kBoxBytes = kKeyNumbers * kKeyBytes;
constexpr std::size_t kCommitmentBytes = kKeyNumbers * sizeof(Digest);
/// A commitment to each contribution, and a box for each founder. The sender's own is zeros.
constexpr std::size_t kContributionBytes = kCommitmentBytes + kFounders * (kBoxBytes + kSealOverhead);

bool both_hold(unsigned key, unsigned first, unsigned second) {
    return key == kHalfKey ? first / 2 == second / 2 : key != first && key != second;
}

ByteView key_in(ByteView keys, unsigned key) {
    return keys.subspan(key * kKeyBytes, kKeyBytes);
}

Digest commitment_to(ByteView contribution, unsigned sender, unsigned key) {
    return Sha256{}
        .add_framed(bytes_of(fmt::format("bioeth contribution {} {}", sender, key)))
        .add(contribution)
        .finish();
}

Bytes seal_context(const Channel& channel, unsigned sender, unsigned recipient) {
    return to_bytes(bytes_of(fmt::format("{} {} {}", to_hex(channel.plan().digest()), sender, recipient)));
}

ByFounder<Bytes> broadcast_exactly(Channel& channel, const std::string& label, ByteView body) {
    auto bodies = channel.broadcast(label, body, body.size());
    for (const auto other : channel.others()) {
        if (bodies[other].size() != body.size())
            channel.blame(other, fmt::format("sent a malformed message for '{}'", label));
    }
    return bodies;
}

Bytes offer(const Channel& channel, const Secret& own, const ByFounder<Bytes>& sealing_keys) {
    Bytes body;
    for (unsigned key = 0; key < kKeyNumbers; ++key)
        append(body, commitment_to(key_in(own.expose(), key), channel.self(), key));
    for (unsigned recipient = 0; recipient < kFounders; ++recipient) {
        if (recipient == channel.self()) {
            body.resize(body.size() + kBoxBytes + kSealOverhead);
            continue;
        }
        Secret box{kBoxBytes};
        for (unsigned key = 0; key < kKeyNumbers; ++key) {
            if (both_hold(key, channel.self(), recipient))
                std::ranges::copy(key_in(own.expose(), key), box.expose_mutable().subspan(key * kKeyBytes).begin());
        }
        const auto sealed = seal_to(sealing_keys[recipient], box, seal_context(channel, channel.self(), recipient));
        if (!sealed) channel.blame(recipient, "sent a malformed key to seal to");
        append(body, *sealed);
    }
    ensure(body.size() == kContributionBytes, "contributions have their size");
    return body;
}

Secret open_offer(const Channel& channel, const SealingKey& key, unsigned sender, ByteView body) {
    const auto sealed =
        body.subspan(kCommitmentBytes + channel.self() * (kBoxBytes + kSealOverhead), kBoxBytes + kSealOverhead);
    auto box = key.open(sealed, seal_context(channel, sender, channel.self()));
    if (!box) channel.blame(sender, "sent contributions that do not open");
    for (unsigned number = 0; number < kKeyNumbers; ++number) {
        if (both_hold(number, sender, channel.self()) &&
            commitment_to(key_in(box->expose(), number), sender, number) != Digest::from(key_in(body, number))) {
            channel.blame(sender, "sent another contribution than it showed to everyone");
        }
    }
    return std::move(*box);
}

Secret joined_key(const AgreedKeys& keys, unsigned number, const ByFounder<Secret>& boxes) {
    Secret all{kFounders * kKeyBytes};
    for (unsigned sender = 0; sender < kFounders; ++sender) {
        if (both_hold(number, sender, keys.of_pieces.self()))
            std::ranges::copy(key_in(boxes[sender].expose(), number),
                              all.expose_mutable().subspan(sender * kKeyBytes).begin());
    }
    Secret key{kKeyBytes};
    crypto_generichash(key.expose_mutable().data(), kKeyBytes, all.expose().data(), all.size(), nullptr, 0);
    return keys.derive(key.expose(), fmt::format("key/{}", number));
}

Bytes confirmation_for(const AgreedKeys& keys, unsigned sender, unsigned recipient) {
    auto body = to_bytes(keys.transcript);
    for (unsigned number = 0; number < kKeyNumbers; ++number) {
        if (!both_hold(number, sender, recipient)) continue;
        const auto& key = number == kHalfKey ? keys.of_half : keys.of_pieces[number];
        append(body, keys.derive(key.expose(), fmt::format("confirmation/{}/{}", sender, recipient)).expose());
    }
    return body;
}

void confirm(Channel& channel, const AgreedKeys& keys) {
    ByFounder<Bytes> own;
    for (const auto other : channel.others()) own[other] = confirmation_for(keys, channel.self(), other);
    const auto theirs = channel.exchange("confirmation", {own[0], own[1], own[2], own[3]}, sizeof(Digest) + kBoxBytes);
    for (const auto other : channel.others()) {
        if (!std::ranges::equal(theirs[other].body, confirmation_for(keys, other, channel.self())))
            channel.blame(other, "confirmed another first round, or other keys");
    }
}

}  // namespace

Secret AgreedKeys::derive(ByteView key, std::string_view label) const {
    auto input = to_bytes(transcript);
    append(input, bytes_of(label));
    Secret derived{kKeyBytes};
    crypto_generichash(derived.expose_mutable().data(), kKeyBytes, input.data(), input.size(), key.data(), key.size());
    return derived;
}

AgreedKeys agree_on_keys(Channel& channel) {
    const SealingKey sealing;
    const auto sealing_keys = broadcast_exactly(channel, "sealing keys", sealing.public_key());
    ByFounder<Secret> boxes;
    boxes[channel.self()] = Secret::random(kBoxBytes);
    const auto offers =
        broadcast_exactly(channel, "contributions", offer(channel, boxes[channel.self()], sealing_keys));
    for (const auto other : channel.others()) boxes[other] = open_offer(channel, sealing, other, offers[other]);

    Sha256 transcript;
    transcript.add(channel.plan().digest());
    for (unsigned founder = 0; founder < kFounders; ++founder)
        transcript.add(sealing_keys[founder]).add(offers[founder]);
    AgreedKeys keys{transcript.finish(), Held<Secret>{channel.self()}};
    for (const auto piece : keys.of_pieces.pieces()) keys.of_pieces[piece] = joined_key(keys, piece, boxes);
    keys.of_half = joined_key(keys, kHalfKey, boxes);
    confirm(channel, keys);
    channel.bind_to(keys.transcript);
    return keys;
}

}  // namespace bioeth::ceremony
