#pragma once

#include <functional>

#include "fhe/arithmetic/ring.hpp"
#include "fhe/batch/upload_ring.hpp"

namespace bioeth::fhe {

/// The public key that turns uploaded rows into rows of the packed table. Safe to share among threads.
class SwitchingKey {
public:
    /// Errc::bad_input when `stored` is not a whole key of this format.
    explicit SwitchingKey(ByteView stored);

    /// The stored form of a new key, for the upload secret `s`. `encrypt` encrypts under the table key.
    [[nodiscard]] static Bytes generate(std::span<const std::int64_t, kUploadRowCells> s,
                                        const std::function<Glwe(Polynomial)>& encrypt);

    /// From the sum of all hospitals' heads of one row: the table row of its first 2,048 cells, then that of the rest.
    /// Every call adds noise, so sum first. The result's bytes depend on the key and the sum alone.
    [[nodiscard]] std::array<Glwe, 2> convert(std::span<const Word, kRowWords> summed_heads) const;

private:
    /// A mask and a body for each level, finest first. The products of all levels stay within 2^82.
    std::vector<Factor<2>> factors_;
};

}  // namespace bioeth::fhe
