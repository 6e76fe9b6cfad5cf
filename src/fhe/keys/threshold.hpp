#pragma once

#include <map>
#include <optional>
#include <set>

#include "core/secret.hpp"
#include "fhe/keys/secret_layout.hpp"

// Threshold decryption by replicated sharing. The key that opens squashed ciphertexts is a sum of pieces, one for each
// set of t parties, and a piece is held by every party outside its set. Parties are numbered from zero here.

namespace bioeth::fhe {

class Committee {
public:
    /// `tolerated` parties may collude or lie. Errc::bad_input unless parties >= 3 * tolerated + 1 >= 4.
    Committee(unsigned parties, unsigned tolerated);

    [[nodiscard]] unsigned parties() const { return parties_; }
    [[nodiscard]] unsigned tolerated() const { return tolerated_; }
    [[nodiscard]] std::size_t pieces() const { return outsiders_.size(); }
    /// In rising order.
    [[nodiscard]] std::vector<std::size_t> pieces_of(unsigned party) const;
    [[nodiscard]] bool holds(unsigned party, std::size_t piece) const {
        return (outsiders_.at(piece) >> party & 1U) == 0;
    }

private:
    unsigned parties_;
    unsigned tolerated_;
    /// For each piece, a bit for each party that lacks it.
    std::vector<unsigned> outsiders_;
};

/// A piece is its key, and then its kSecretWords words of 128 bits.
constexpr std::size_t kPieceKeyBytes = 32;
constexpr std::size_t kPieceBytes = kPieceKeyBytes + kSecretWords * sizeof(Wide);
/// Shares of version 1, and all that are reshared from them, have only the key that opens results.
constexpr std::size_t kShortPieceBytes = kPieceKeyBytes + kSquashedSize * sizeof(Wide);
constexpr std::size_t kSigningKeyBytes = 32;

/// The stored form of a party's share. `pieces` are those of Committee::pieces_of().
[[nodiscard]] Secret store_share(const Committee& committee, unsigned party, const Secret& signing_key,
                                 const std::vector<ByteView>& pieces, std::uint64_t epoch = 1);
/// New pieces whose words add up to `secrets`, which has the words of one.
[[nodiscard]] std::vector<Secret> split_secrets(const Secret& secrets, const Committee& committee);

class KeyShare {
public:
    /// Errc::bad_input unless `stored` is this party's share in this committee and epoch.
    KeyShare(Secret stored, const Committee& committee, unsigned party, std::uint64_t epoch = 1);

    /// For each piece held and each part of the ciphertext, the mask times the piece, plus flooding noise.
    /// The noise is a keyed function of the ciphertext, so holders agree and asking again shows nothing new.
    [[nodiscard]] Secret partial_decryption(const Squashed& ciphertext) const;

    /// How many it holds.
    [[nodiscard]] std::size_t pieces() const { return held_; }

    /// For each piece held, the seed of what it adds to the pad with this id.
    [[nodiscard]] Secret pad_seeds(ByteView pad_id) const;

    /// Empty in a share of version 1.
    [[nodiscard]] ByteView unsafe_signing_key() const {
        return stored_.expose().first(pieces_start_).subspan(signing_key_start_);
    }
    /// The party's `index`th, of kPieceBytes or kShortPieceBytes.
    [[nodiscard]] ByteView unsafe_piece(std::size_t index) const {
        return stored_.expose().subspan(pieces_start_ + index * piece_size_, piece_size_);
    }

private:
    Secret stored_;
    std::size_t held_;
    std::size_t signing_key_start_;
    std::size_t pieces_start_;
    std::size_t piece_size_;
};

/// The words of every secret key, from the shares of the first two of four parties.
[[nodiscard]] Secret unsafe_sum_of_pieces(const KeyShare& first, const KeyShare& second);

/// What each of a piece's holders says, all of one size.
using Claims = std::map<unsigned, ByteView>;

/// The claim that more than `tolerated` holders make, if there is one. Holders who claim anything else join `liars`.
[[nodiscard]] std::optional<ByteView> agreed_claim(const Claims& claims, unsigned tolerated, std::set<unsigned>& liars);

struct Decrypted {
    Wide value;
    /// Parties whose answer was malformed or outvoted.
    std::vector<unsigned> liars;
};

/// A ciphertext of zero with the masks of `blank`, whose bodies are zero, from the partial decryptions of that.
/// Pieces are agreed on as in combine().
[[nodiscard]] Squashed encrypt_zero(const Squashed& blank, const Committee& committee,
                                    const std::map<unsigned, Secret>& partial_decryptions);

/// Takes a piece only when t+1 of its holders agree on it, and fails with Errc::unreachable otherwise.
[[nodiscard]] Decrypted combine(const Squashed& ciphertext, const Committee& committee,
                                const std::map<unsigned, Secret>& partial_decryptions);

}  // namespace bioeth::fhe
