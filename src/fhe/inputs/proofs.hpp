#pragma once

#include "fhe/arithmetic/ciphertext.hpp"
#include "fhe/arithmetic/shim.hpp"

namespace bioeth::fhe {

/// Up to 2,048 values under the input key, sharing one mask.
class CompactList {
public:
    /// A noiseless encryption of `count` zeros.
    explicit CompactList(std::size_t count);
    /// Errc::bad_input unless `stored` is a list of exactly `count` values.
    [[nodiscard]] static CompactList parse(ByteView stored, std::size_t count);

    [[nodiscard]] std::size_t count() const { return words.size() - kRingSize; }
    [[nodiscard]] ByteView bytes() const { return bytes_of_words(words); }
    /// With its body reversed, a list is a GLWE ciphertext under the reversed key. Value i is coefficient 2047 - i,
    /// and coefficients with no value are meaningless.
    [[nodiscard]] Glwe as_glwe() const;
    [[nodiscard]] std::vector<InputLwe> expand(std::size_t first, std::size_t size) const;

    std::vector<Word> words;
};

class PublicKey {
public:
    explicit PublicKey(ByteView stored) : words_{words_of_bytes(stored, 2 * kRingSize)} {}

    [[nodiscard]] const Word* words() const { return words_.data(); }
    /// The same values under randomness that the sender could not choose: it is a hash of the list and `context`.
    [[nodiscard]] CompactList rerandomized(CompactList list, ByteView context) const;

private:
    std::vector<Word> words_;
};

/// What a proof shows: each of at most `capacity` values is below 2^proven_bits, at the scale 2^(64 - value_bits).
struct ProofShape {
    std::size_t capacity;
    unsigned value_bits;
    unsigned proven_bits;

    auto operator<=>(const ProofShape&) const = default;
};

/// A proof's cost grows with its CRS, so a question gets a smaller one than a chunk of entries.
constexpr ProofShape kSingleInputShape{.capacity = 128, .value_bits = 64 - kBlockScaleLog, .proven_bits = kDigitBits};
constexpr ProofShape kChunkInputShape{.capacity = 1024, .value_bits = 64 - kBlockScaleLog, .proven_bits = kDigitBits};

struct ProvenList {
    CompactList list;
    Bytes proof;
};

/// The common reference string of one shape of proof. Safe to share among threads.
class Crs {
public:
    /// `stored` must be the network's: check its digest first, since its points are taken on trust.
    Crs(ByteView stored, const ProofShape& shape);

    /// The proof holds for this `binding` alone.
    [[nodiscard]] ProvenList encrypt(const PublicKey& key, std::span<const Word> values, ByteView binding) const;
    [[nodiscard]] bool verify(const PublicKey& key, const ProvenList& proven, ByteView binding) const;

private:
    ProofShape shape_;
    Owned<ShimCrs, shim_crs_free> crs_;
};

}  // namespace bioeth::fhe
