#pragma once

#include "core/hash.hpp"
#include "fhe/batch/row.hpp"
#include "fhe/batch/sampling.hpp"

namespace bioeth::fhe {

/// The public key that hospitals encrypt their tables to: a, and b = a s + e. Safe to share among threads.
class UploadKey {
public:
    /// Errc::bad_input when `stored` is not a whole key of this format.
    explicit UploadKey(ByteView stored);

    /// The stored form of the key whose a and b are this row's mask and body.
    [[nodiscard]] static Bytes store(const Row& row);

    /// Writes (a r + e1, b r + e2), for coefficients of at most 2^44.
    void encrypt_zero(const Witness& witness, Row& row) const;

    /// Of the stored form.
    [[nodiscard]] const Digest& digest() const { return digest_; }

private:
    /// A product stays within 2^95 * 2^44 * 4,096, which is just what three primes hold.
    std::vector<Factor<3>> factors_;
    Digest digest_;
};

}  // namespace bioeth::fhe
