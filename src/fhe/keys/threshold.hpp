#pragma once

#include <map>

#include "core/secret.hpp"
#include "fhe/bootstrap/squash.hpp"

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

/// Each party's share of `key`, which has one byte a key bit.
[[nodiscard]] std::vector<Secret> split_key(const Secret& key, const Committee& committee);

class KeyShare {
public:
    /// Errc::bad_input unless `stored` is this party's share in this committee.
    KeyShare(Secret stored, const Committee& committee, unsigned party);

    /// For each piece held and each part of the ciphertext, the mask times the piece, plus flooding noise.
    /// The noise is a keyed function of the ciphertext, so holders agree and asking again shows nothing new.
    [[nodiscard]] Secret partial_decryption(const Squashed& ciphertext) const;

private:
    Secret stored_;
    std::size_t header_size_;
};

struct Decrypted {
    Wide value;
    /// Parties whose answer was malformed or outvoted.
    std::vector<unsigned> liars;
};

/// Takes a piece only when t+1 of its holders agree on it, and fails with Errc::unreachable otherwise.
[[nodiscard]] Decrypted combine(const Squashed& ciphertext, const Committee& committee,
                                const std::map<unsigned, Secret>& partial_decryptions);

}  // namespace bioeth::fhe
