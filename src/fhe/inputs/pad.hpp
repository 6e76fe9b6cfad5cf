#pragma once

#include "core/secret.hpp"
#include "fhe/inputs/proofs.hpp"

// A pad is random digits, encrypted by the key parties. A question goes out in the clear as its difference from them.
// docs/pads.md explains why that needs no proof.
namespace bioeth::fhe {

constexpr std::size_t kPadSeedBytes = 32;
constexpr std::size_t kMostPadDigits = kRingSize;

/// What one piece of the key adds to a pad.
struct PadPiece {
    /// One to a byte.
    Secret digits;
    CompactList ciphertext;

    /// The seed gives the digits and the randomness that encrypts them, so all who have it make the same bytes.
    [[nodiscard]] static PadPiece from_seed(const PublicKey& key, ByteView seed, std::size_t count);
};

/// Its digits carry, so only a selector may read them.
[[nodiscard]] CompactList sum_of_pieces(std::span<const CompactList> pieces);

/// What each digit of a pad, lowest first, must gain modulo 4 to be the question's. Both numbers are big-endian.
[[nodiscard]] Bytes difference_from(ByteView pad_digits, ByteView question);

/// Adds a difference to the digits. An empty one adds nothing.
[[nodiscard]] std::vector<InputLwe> plus_difference(std::vector<InputLwe> digits, ByteView difference);

}  // namespace bioeth::fhe
