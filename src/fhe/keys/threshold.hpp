#pragma once

#include <map>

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

private:
    unsigned parties_;
    unsigned tolerated_;
    /// For each piece, a bit for each party that lacks it.
    std::vector<unsigned> outsiders_;
};

/// A piece is its key, and then its kSecretWords words of 128 bits.
constexpr std::size_t kPieceKeyBytes = 32;
constexpr std::size_t kPieceBytes = kPieceKeyBytes + kSecretWords * sizeof(Wide);
constexpr std::size_t kSigningKeyBytes = 32;

/// The stored form of a party's share. `pieces` are those of Committee::pieces_of().
[[nodiscard]] Secret store_share(const Committee& committee, unsigned party, const Secret& signing_key,
                                 const std::vector<ByteView>& pieces);
/// New pieces whose words add up to `secrets`, which has the words of one.
[[nodiscard]] std::vector<Secret> split_secrets(const Secret& secrets, const Committee& committee);

class KeyShare {
public:
    /// Errc::bad_input unless `stored` is this party's share in this committee.
    KeyShare(Secret stored, const Committee& committee, unsigned party);

    /// For each piece held and each part of the ciphertext, the mask times the piece, plus flooding noise.
    /// The noise is a keyed function of the ciphertext, so holders agree and asking again shows nothing new.
    [[nodiscard]] Secret partial_decryption(const Squashed& ciphertext) const;

    /// The party's `index`th. In a share of version 1, it ends after the squashed key.
    [[nodiscard]] ByteView unsafe_piece(std::size_t index) const {
        return stored_.expose().subspan(pieces_start_ + index * piece_size_, piece_size_);
    }

private:
    Secret stored_;
    std::size_t held_;
    std::size_t pieces_start_;
    std::size_t piece_size_;
};

/// The words of every secret key, from the shares of the first two of four parties.
[[nodiscard]] Secret unsafe_sum_of_pieces(const KeyShare& first, const KeyShare& second);

struct Decrypted {
    Wide value;
    /// Parties whose answer was malformed or outvoted.
    std::vector<unsigned> liars;
};

/// Takes a piece only when t+1 of its holders agree on it, and fails with Errc::unreachable otherwise.
[[nodiscard]] Decrypted combine(const Squashed& ciphertext, const Committee& committee,
                                const std::map<unsigned, Secret>& partial_decryptions);

}  // namespace bioeth::fhe
