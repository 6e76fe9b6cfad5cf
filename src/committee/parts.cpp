#include "committee/parts.hpp"

#include <cstring>
#include <set>

#include "ceremony/agreed_keys.hpp"
#include "committee/piece_keys.hpp"
#include "core/reason.hpp"

namespace bioeth::committee {
namespace {

using PieceWords = ceremony::Words<fhe::Wide>;

constexpr std::size_t kSeedBytes = 32;

std::string parts_subject(unsigned sender, unsigned recipient) {
    return fmt::format("parts from {} to {}", sender, recipient);
}

/// Whether this part is what all the others leave of the old piece. Those parts are spread over the new pieces.
bool is_rest(const Resharing& resharing, std::size_t old_piece, std::size_t new_piece) {
    return old_piece % resharing.new_sharing.pieces() == new_piece;
}

/// Calls `visit` with the old piece, the new piece and the size of each part that a letter has, in their order.
template <typename Visit>
void for_each_part(const Resharing& resharing, unsigned sender, unsigned recipient, std::size_t piece_bytes,
                   Visit visit) {
    for (const auto old_piece : resharing.old_sharing.pieces_of(sender)) {
        for (const auto new_piece : resharing.new_sharing.pieces_of(recipient))
            visit(old_piece, new_piece,
                  is_rest(resharing, old_piece, new_piece) ? piece_bytes - fhe::kPieceKeyBytes : kSeedBytes);
    }
}

std::size_t size_of_parts(const Resharing& resharing, unsigned sender, unsigned recipient, std::size_t piece_bytes) {
    std::size_t total = 0;
    for_each_part(resharing, sender, recipient, piece_bytes, [&](auto, auto, std::size_t size) { total += size; });
    return total;
}

PieceWords words_in(ByteView bytes) {
    PieceWords words(bytes.size() / sizeof(fhe::Wide));
    std::memcpy(words.data(), bytes.data(), bytes.size());
    return words;
}

ByteView bytes_in(const PieceWords& words) {
    return {reinterpret_cast<const std::uint8_t*>(words.data()), words.size() * sizeof(fhe::Wide)};
}

PieceWords drawn_from(ByteView seed, std::size_t count) {
    return ceremony::Stream{Secret{to_bytes(seed)}}.draw<fhe::Wide>(count);
}

Secret seed_of(const Resharing& resharing, ByteView old_piece, std::size_t new_piece) {
    const auto subkey = resharing.derive(old_piece.first(fhe::kPieceKeyBytes), "split");
    return resharing.derive(subkey.expose(), fmt::format("part {}", new_piece));
}

PieceWords rest_of(const Resharing& resharing, ByteView old_piece, std::size_t rest_piece) {
    auto rest = words_in(old_piece.subspan(fhe::kPieceKeyBytes));
    for (std::size_t new_piece = 0; new_piece < resharing.new_sharing.pieces(); ++new_piece) {
        if (new_piece == rest_piece) continue;
        const auto part = drawn_from(seed_of(resharing, old_piece, new_piece).expose(), rest.size());
        std::ranges::transform(rest, part, rest.begin(), std::minus{});
    }
    return rest;
}

}  // namespace

Secret parts_for(const Resharing& resharing, unsigned sender, const fhe::KeyShare& share, unsigned recipient) {
    const auto held = resharing.old_sharing.pieces_of(sender);
    const auto piece_bytes = share.unsafe_piece(0).size();
    Secret parts{size_of_parts(resharing, sender, recipient, piece_bytes)};
    auto out = parts.expose_mutable().begin();
    for_each_part(resharing, sender, recipient, piece_bytes, [&](std::size_t old_piece, std::size_t new_piece, auto) {
        const auto piece =
            share.unsafe_piece(static_cast<std::size_t>(std::ranges::find(held, old_piece) - held.begin()));
        out = is_rest(resharing, old_piece, new_piece)
                  ? std::ranges::copy(bytes_in(rest_of(resharing, piece, new_piece)), out).out
                  : std::ranges::copy(seed_of(resharing, piece, new_piece).expose(), out).out;
    });
    return parts;
}

Bytes seal_parts(const Resharing& resharing, unsigned sender, const chain::SigningKey& key, unsigned recipient,
                 const Secret& parts) {
    const auto subject = parts_subject(sender, recipient);
    return resharing.signed_letter(key, subject, resharing.seal_for(recipient, parts, subject));
}

std::size_t largest_parts(const Resharing& resharing) {
    const auto held = resharing.old_sharing.pieces_of(0).size();
    const auto seeds = held * resharing.new_sharing.pieces() * kSeedBytes;
    return held * fhe::kPieceBytes + seeds + ceremony::kSealOverhead + sizeof(chain::Signature);
}

NewShare make_share(const Resharing& resharing, unsigned recipient, const OfferSecrets& own,
                    const Letters& contributions, const Letters& parts, std::size_t piece_bytes) {
    const auto keys = agree_on_piece_keys(resharing, recipient, own, contributions);
    const auto& old_sharing = resharing.old_sharing;
    std::set<unsigned> liars;
    std::vector<Secret> opened(old_sharing.parties());
    std::map<std::pair<std::size_t, std::size_t>, fhe::Claims> claims;
    for (unsigned sender = 0; sender < old_sharing.parties(); ++sender) {
        const auto subject = parts_subject(sender, recipient);
        const auto sealed = resharing.body_of(parts, resharing.old_committee, sender, subject);
        if (!sealed) continue;
        opened[sender] = resharing.open(own, *sealed, subject).value_or(Secret{});
        auto rest = opened[sender].expose();
        if (rest.size() != size_of_parts(resharing, sender, recipient, piece_bytes)) {
            liars.insert(sender);
            continue;
        }
        for_each_part(resharing, sender, recipient, piece_bytes, [&](auto old_piece, auto new_piece, std::size_t size) {
            claims[{old_piece, new_piece}][sender] = std::exchange(rest, rest.subspan(size)).first(size);
        });
    }

    std::vector<Secret> pieces;
    for (const auto new_piece : resharing.new_sharing.pieces_of(recipient)) {
        PieceWords sum((piece_bytes - fhe::kPieceKeyBytes) / sizeof(fhe::Wide));
        for (std::size_t old_piece = 0; old_piece < old_sharing.pieces(); ++old_piece) {
            const auto agreed = fhe::agreed_claim(claims[{old_piece, new_piece}], old_sharing.tolerated(), liars);
            if (!agreed) fail(Reason::plan_refused, "too few old key parties agree on their parts of the key");
            const auto part =
                is_rest(resharing, old_piece, new_piece) ? words_in(*agreed) : drawn_from(*agreed, sum.size());
            std::ranges::transform(sum, part, sum.begin(), std::plus{});
        }
        Secret piece{piece_bytes};
        std::ranges::copy(bytes_in(sum),
                          std::ranges::copy(keys[pieces.size()].expose(), piece.expose_mutable().begin()).out);
        pieces.push_back(std::move(piece));
    }
    std::vector<ByteView> views;
    std::ranges::transform(pieces, std::back_inserter(views), &Secret::expose);
    return {fhe::store_share(resharing.new_sharing, recipient, own.signing_key().unsafe_secret(), views,
                             resharing.plan.epoch + 1),
            {liars.begin(), liars.end()}};
}

}  // namespace bioeth::committee
