#include "client/network/pad.hpp"

#include <sodium.h>

namespace bioeth::client {
namespace {

/// Where a piece stands among those of a party that holds it.
std::size_t index_among_own(const fhe::Committee& sharing, unsigned party, std::size_t piece) {
    const auto held = sharing.pieces_of(party);
    return static_cast<std::size_t>(std::ranges::find(held, piece) - held.begin());
}

}  // namespace

protocol::QuestionRequest Pad::spend(std::span<const Bytes> questions) && {
    const auto digits = std::exchange(digits_, Secret{});
    const auto width = fhe::digits_for(8 * questions.front().size());
    ensure(digits.size() == questions.size() * width, "a pad serves once, for questions that fill it");
    protocol::QuestionRequest request{std::move(signed_), {}};
    for (std::size_t place = 0; place < questions.size(); ++place)
        request.questions.push_back(
            {place, fhe::difference_from(digits.expose().subspan(place * width, width), questions[place])});
    return request;
}

PadAssembly::PadAssembly(const protocol::PadTerms& terms, const fhe::Committee& sharing, const fhe::PublicKey& key)
    : sharing_{sharing}, key_{key}, request_{terms, sealing_key_.public_key()} {
    request_.terms.sealed_to = sha256(request_.sealing_key);
}

const fhe::PadPiece* PadAssembly::piece_from(ByteView seed, const Digest& digest) {
    if (const auto found = made_.find(digest); found != made_.end()) {
        const auto& made = found->second;
        return sodium_memcmp(made.seed.expose().data(), seed.data(), seed.size()) == 0 ? &made.piece : nullptr;
    }
    auto piece = fhe::PadPiece::from_seed(key_, seed, request_.terms.digits);
    if (sha256(piece.ciphertext.bytes()) != digest) return nullptr;
    return &made_.emplace(digest, Made{Secret{to_bytes(seed)}, std::move(piece)}).first->second.piece;
}

std::optional<Pad> PadAssembly::assemble(const Digest& id, const std::map<unsigned, protocol::PadReply>& replies,
                                         std::set<unsigned>& liars) {
    // Anyone can seal, so a seed counts for nothing until it gives the ciphertext that the holders have signed.
    std::map<unsigned, Secret> seeds;
    for (const auto& [party, reply] : replies) {
        auto opened = sealing_key_.open(reply.sealed_seeds, id);
        if (opened && opened->size() == reply.pieces.size() * fhe::kPadSeedBytes) {
            seeds[party] = std::move(*opened);
        } else {
            liars.insert(party);
        }
    }

    protocol::SignedPad pad{request_.terms, {}, std::vector<chain::Signature>(sharing_.parties())};
    Secret digits{request_.terms.digits};
    std::set<unsigned> outvoted;
    for (std::size_t piece = 0; piece < sharing_.pieces(); ++piece) {
        fhe::Claims claims;
        for (const auto& [party, reply] : replies) {
            if (sharing_.holds(party, piece)) claims[party] = reply.pieces.at(index_among_own(sharing_, party, piece));
        }
        const auto agreed = fhe::agreed_claim(claims, sharing_.tolerated(), outvoted);
        if (!agreed) return std::nullopt;
        const fhe::PadPiece* found = nullptr;
        for (const auto& [party, own] : seeds) {
            if (!sharing_.holds(party, piece)) continue;
            const auto seed =
                own.expose().subspan(index_among_own(sharing_, party, piece) * fhe::kPadSeedBytes, fhe::kPadSeedBytes);
            const auto* made = piece_from(seed, Digest::from(*agreed));
            if (made == nullptr) liars.insert(party);
            if (made != nullptr) found = made;
        }
        if (found == nullptr) return std::nullopt;
        pad.pieces.push_back(found->ciphertext);
        // A byte wraps at a multiple of 4, and only the sum modulo 4 counts.
        std::ranges::transform(digits.expose(), found->digits.expose(), digits.expose_mutable().begin(), std::plus{});
    }

    // A party signs all its pieces at once, so one that was outvoted on any vouches for none.
    liars.insert(outvoted.begin(), outvoted.end());
    if (replies.size() - outvoted.size() <= 2 * std::size_t{sharing_.tolerated()}) return std::nullopt;
    for (const auto& [party, reply] : replies) {
        if (!outvoted.contains(party)) pad.signatures[party] = reply.signature;
    }
    return Pad{std::move(pad), std::move(digits)};
}

}  // namespace bioeth::client
