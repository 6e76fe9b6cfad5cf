#pragma once

#include "core/secret.hpp"
#include "fhe/batch/upload_key.hpp"

namespace bioeth::fhe {

using SmallPolynomial = std::span<const std::int64_t, kUploadRowCells>;

/// Modulo X^4096 + 1 and 2^128.
inline WidePolynomial schoolbook(const WidePolynomial& left, SmallPolynomial right) {
    WidePolynomial product{};
    for (std::size_t j = 0; j < kUploadRowCells; ++j) {
        const auto wrap = kUploadRowCells - j;
        for (std::size_t i = 0; i < wrap; ++i) product[i + j] += left[i] * right[j];
        for (auto i = wrap; i < kUploadRowCells; ++i) product[i - wrap] -= left[i] * right[j];
    }
    return product;
}

inline Witness honest_witness() {
    Witness witness;
    Seed{}.draw_witness(0, witness);
    return witness;
}

/// The stored key whose s and e are the first two parts of `secret`.
inline Bytes upload_key_of(const Witness& secret) {
    Row row;
    std::ranges::copy(random_bytes(sizeof(Row)), reinterpret_cast<std::uint8_t*>(&row));
    WidePolynomial mask;
    for (std::size_t i = 0; i < kUploadRowCells; ++i) mask[i] = row.word(i);
    const auto product = schoolbook(mask, std::span{secret}.first<kUploadRowCells>());
    for (std::size_t i = 0; i < kUploadRowCells; ++i)
        row.set_word(kUploadRowCells + i, product[i] + secret[kUploadRowCells + i]);
    return UploadKey::store(row);
}

/// One upload key for all tests of this program, with its secret in reach.
struct UploadSecret {
    Witness s_and_e = honest_witness();
    Bytes stored = upload_key_of(s_and_e);
    UploadKey key{stored};

    static const UploadSecret& shared() {
        static const UploadSecret secret;
        return secret;
    }

    /// Body less mask times s, as signed numbers of 96 bits. It shares no arithmetic with the product.
    [[nodiscard]] std::vector<__int128_t> phase(const Row& row) const {
        WidePolynomial mask;
        for (std::size_t i = 0; i < kUploadRowCells; ++i) mask[i] = row.word(i);
        const auto product = schoolbook(mask, std::span{s_and_e}.first<kUploadRowCells>());
        std::vector<__int128_t> phases(kUploadRowCells);
        for (std::size_t i = 0; i < kUploadRowCells; ++i) {
            phases[i] = static_cast<__int128_t>((row.word(kUploadRowCells + i) - product[i]) << 32) >> 32;
        }
        return phases;
    }
};

}  // namespace bioeth::fhe
