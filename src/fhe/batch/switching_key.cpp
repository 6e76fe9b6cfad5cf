#include "fhe/batch/switching_key.hpp"

#include "fhe/arithmetic/vectorised.hpp"
#include "fhe/batch/stored_key.hpp"

// Interleaving two ciphertexts under the table key t(X) gives one ciphertext of the upload ring under t(X^2), and the
// other way round. So this is an ordinary key switch in the upload ring, from s(X) to t(X^2).
// Its products are exact: hospitals have a say in the mask, and the FFT's error is known only for random masks.
namespace bioeth::fhe {
namespace {

constexpr std::size_t kGlweWords = 2 * kRingSize;
constexpr StoredKey kStored{
    .name = "switching key", .format = "bioeth-switching-key-v1\n", .content_size = SwitchingKey::kContentBytes};

constexpr unsigned scale_log(std::size_t level) {
    return static_cast<unsigned>(64 - kUploadSwitch.base_log * (kUploadSwitch.levels - level));
}

/// Digits lie in [-half the base, half the base), and those of all levels add up to the word, rounded.
BIOETH_VECTORISED void take_digits(const Word* words, std::size_t level, std::int64_t* digits) {
    constexpr Word kBase = bit(kUploadSwitch.base_log);
    Word offset = bit(scale_log(0) - 1);
    for (std::size_t each = 0; each < kUploadSwitch.levels; ++each) offset += kBase / 2 << scale_log(each);
    for (std::size_t i = 0; i < kUploadRowCells; ++i) {
        digits[i] = static_cast<std::int64_t>(((words[i] + offset) >> scale_log(level)) % kBase - kBase / 2);
    }
}

}  // namespace

SwitchingKey::SwitchingKey(ByteView stored) {
    const auto words = words_of_bytes(kStored.content_of(stored), kStored.content_size / sizeof(Word));
    for (std::size_t level = 0; level < kUploadSwitch.levels; ++level) {
        for (const std::size_t first : {std::size_t{0}, kRingSize}) {
            WidePolynomial interleaved;
            for (std::size_t i = 0; i < kUploadRowCells; ++i) {
                interleaved[i] = static_cast<std::int64_t>(words[(2 * level + i % 2) * kGlweWords + first + i / 2]);
            }
            factors_.emplace_back(interleaved);
        }
    }
}

Bytes SwitchingKey::store(ByteView content) {
    return kStored.store(content);
}

std::array<Glwe, 2> SwitchingKey::convert(std::span<const Word, kRowWords> summed_heads) const {
    std::array<ProductSum<2>, 2> sums;
    std::array<std::int64_t, kUploadRowCells> digits;
    for (std::size_t level = 0; level < kUploadSwitch.levels; ++level) {
        take_digits(summed_heads.data(), level, digits.data());
        const Spectrum<2> spectrum{digits};
        sums[0].add(factors_[2 * level], spectrum);
        sums[1].add(factors_[2 * level + 1], spectrum);
    }

    WidePolynomial mask;
    WidePolynomial body;
    sums[0].finish(mask);
    sums[1].finish(body);
    std::array<Glwe, 2> rows;
    for (std::size_t i = 0; i < kUploadRowCells; ++i) {
        mask_of(rows[i % 2])[i / 2] = static_cast<Word>(mask[i]);
        body_of(rows[i % 2])[i / 2] = static_cast<Word>(body[i]) + summed_heads[kUploadRowCells + i];
    }
    return rows;
}

}  // namespace bioeth::fhe
