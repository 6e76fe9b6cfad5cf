#pragma once

#include <map>
#include <set>

#include "ceremony/sealing.hpp"
#include "fhe/keys/threshold.hpp"
#include "protocol/pads.hpp"

namespace bioeth::client {

/// Random digits that the key parties have encrypted, and that only this program knows. It is a one-time pad: two
/// differences from one would show how their questions differ. So it cannot be copied, is never stored, and is gone
/// once it has given its differences.
class Pad {
public:
    /// `digits` has one to a byte.
    Pad(protocol::SignedPad signed_pad, Secret digits) : signed_{std::move(signed_pad)}, digits_{std::move(digits)} {}

    /// The questions are big-endian, of one width, and fill the pad.
    [[nodiscard]] protocol::QuestionRequest spend(std::span<const Bytes> questions) &&;

private:
    protocol::SignedPad signed_;
    Secret digits_;
};

/// Puts one pad together from the key parties' replies. Its secrets are wiped with it, which must be before a
/// difference is sent.
class PadAssembly {
public:
    /// `terms.sealed_to` is set here. It refers to `key`.
    PadAssembly(const protocol::PadTerms& terms, const fhe::Committee& sharing, const fhe::PublicKey& key);

    [[nodiscard]] const protocol::PadRequest& request() const { return request_; }

    /// `replies` are by party, and each is signed by its party for the pad with this id. Nothing until t + 1 of every
    /// piece's holders agree on its ciphertext, and a seed gives that very ciphertext. Those whose reply is wrong join
    /// `liars`.
    [[nodiscard]] std::optional<Pad> assemble(const Digest& id, const std::map<unsigned, protocol::PadReply>& replies,
                                              std::set<unsigned>& liars);

private:
    /// Null if the seed does not give the ciphertext with that digest.
    [[nodiscard]] const fhe::PadPiece* piece_from(ByteView seed, const Digest& digest);

    fhe::Committee sharing_;
    const fhe::PublicKey& key_;
    ceremony::SealingKey sealing_key_;
    protocol::PadRequest request_;
    struct Made {
        Secret seed;
        fhe::PadPiece piece;
    };
    /// By their ciphertexts' digests, so that no seed is worked out twice.
    std::map<Digest, Made> made_;
};

}  // namespace bioeth::client
