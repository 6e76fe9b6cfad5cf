#include "committee/piece_keys.hpp"

#include <sodium.h>

namespace bioeth::committee {
namespace {

using fhe::kPieceKeyBytes;

std::string box_subject(unsigned sender, unsigned recipient) {
    return fmt::format("contributions from {} to {}", sender, recipient);
}

/// Of a piece's contribution, in a box or among the commitments. Room for one that does not belong there is zeros.
template <typename Byte>
std::span<Byte> place_of(std::span<Byte> all, std::size_t piece) {
    return all.subspan(piece * kPieceKeyBytes, kPieceKeyBytes);
}

Secret commitment_to(const Resharing& resharing, ByteView contribution, unsigned sender, std::size_t piece) {
    return resharing.derive(contribution, fmt::format("commitment of {} for {}", sender, piece));
}

Secret open_contributions(const Resharing& resharing, unsigned sender, unsigned recipient, const OfferSecrets& own,
                          const Letters& letters) {
    const auto& sharing = resharing.new_sharing;
    const auto size = sharing.pieces() * kPieceKeyBytes;
    const auto sealed_size = size + ceremony::kSealOverhead;
    const auto body = resharing.body_of(letters, resharing.new_committee, sender, step::kContribution);
    if (!body || body->size() != size + sharing.parties() * sealed_size)
        resharing.blame_new(sender, "has signed no contribution");
    auto box =
        resharing.open(own, body->subspan(size + recipient * sealed_size, sealed_size), box_subject(sender, recipient));
    if (!box) resharing.blame_new(sender, "sent contributions that do not open");
    for (const auto piece : sharing.pieces_of(recipient)) {
        if (sharing.holds(sender, piece) &&
            !std::ranges::equal(commitment_to(resharing, place_of(box->expose(), piece), sender, piece).expose(),
                                place_of(*body, piece)))
            resharing.blame_new(sender, "sent another contribution than it showed to everyone");
    }
    return std::move(*box);
}

}  // namespace

Bytes contribute(const Resharing& resharing, unsigned sender, const OfferSecrets& own) {
    const auto& sharing = resharing.new_sharing;
    const auto seed = own.seed();
    const auto contribution = [&](std::size_t piece) {
        return resharing.derive(seed.expose(), fmt::format("contribution for {}", piece));
    };
    Bytes body(sharing.pieces() * kPieceKeyBytes);
    for (const auto piece : sharing.pieces_of(sender)) {
        std::ranges::copy(commitment_to(resharing, contribution(piece).expose(), sender, piece).expose(),
                          place_of(std::span{body}, piece).begin());
    }
    for (unsigned recipient = 0; recipient < sharing.parties(); ++recipient) {
        Secret box{sharing.pieces() * kPieceKeyBytes};
        for (const auto piece : sharing.pieces_of(sender)) {
            if (sharing.holds(recipient, piece))
                std::ranges::copy(contribution(piece).expose(), place_of(box.expose_mutable(), piece).begin());
        }
        append(body, resharing.seal_for(recipient, box, box_subject(sender, recipient)));
    }
    return resharing.signed_letter(own.signing_key(), step::kContribution, std::move(body));
}

std::vector<Secret> agree_on_piece_keys(const Resharing& resharing, unsigned recipient, const OfferSecrets& own,
                                        const Letters& contributions) {
    const auto& sharing = resharing.new_sharing;
    std::vector<Secret> boxes;
    while (boxes.size() < sharing.parties())
        boxes.push_back(
            open_contributions(resharing, static_cast<unsigned>(boxes.size()), recipient, own, contributions));
    std::vector<Secret> keys;
    for (const auto piece : sharing.pieces_of(recipient)) {
        Secret all{sharing.parties() * kPieceKeyBytes};
        for (unsigned sender = 0; sender < sharing.parties(); ++sender) {
            if (sharing.holds(sender, piece))
                std::ranges::copy(place_of(boxes[sender].expose(), piece),
                                  place_of(all.expose_mutable(), sender).begin());
        }
        Secret joined{kPieceKeyBytes};
        crypto_generichash(joined.expose_mutable().data(), joined.size(), all.expose().data(), all.size(), nullptr, 0);
        keys.push_back(resharing.derive(joined.expose(), fmt::format("key of {}", piece)));
    }
    return keys;
}

}  // namespace bioeth::committee
