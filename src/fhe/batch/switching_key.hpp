#pragma once

#include "fhe/arithmetic/gadgets.hpp"
#include "fhe/arithmetic/ring.hpp"
#include "fhe/batch/upload_ring.hpp"

namespace bioeth::fhe {

/// The public key that turns uploaded rows into rows of the packed table. Safe to share among threads.
class SwitchingKey {
public:
    static constexpr std::size_t kContentBytes = kUploadSwitch.levels * 2 * 2 * kRingSize * sizeof(Word);

    /// Errc::bad_input when `stored` is not a whole key of this format.
    explicit SwitchingKey(ByteView stored);

    /// The stored form of these GLWEs under the table key. For each level, finest first, one has the even coefficients
    /// of the upload secret, negated and at its scale, and the next the odd ones.
    [[nodiscard]] static Bytes store(ByteView content);

    /// From the sum of all hospitals' heads of one row: the table row of its first 2,048 cells, then that of the rest.
    /// Every call adds noise, so sum first. The result's bytes depend on the key and the sum alone.
    [[nodiscard]] std::array<Glwe, 2> convert(std::span<const Word, kRowWords> summed_heads) const;

private:
    /// A mask and a body for each level, finest first. The products of all levels stay within 2^82.
    std::vector<Factor<2>> factors_;
};

}  // namespace bioeth::fhe
