#include "fhe/batch/upload_key.hpp"

#include <cstring>

#include "fhe/batch/stored_key.hpp"

namespace bioeth::fhe {
namespace {

/// The content is a row, whose mask is a and whose body is b.
constexpr StoredKey kStored{.name = "upload key", .format = "bioeth-upload-key-v1\n", .content_size = sizeof(Row)};

Row row_of(ByteView bytes) {
    Row row;
    std::memcpy(&row, bytes.data(), sizeof(row));
    return row;
}

/// Half of a row, from word `first` on, as numbers from -2^95 up.
Factor<3> factor_of(const Row& row, std::size_t first) {
    constexpr Wide kSign = Wide{1} << (kUploadModulusLog - 1);
    WidePolynomial centred;
    for (std::size_t i = 0; i < kUploadRowCells; ++i) centred[i] = (row.word(first + i) ^ kSign) - kSign;
    return Factor<3>{centred};
}

/// Writes half of a row, from word `first` on.
void write_noisy_product(const Factor<3>& factor, const Spectrum<3>& spectrum, const std::int64_t* noise, Row& row,
                         std::size_t first) {
    ProductSum<3> sum;
    sum.add(factor, spectrum);
    Wiped<WidePolynomial> product;
    sum.finish(product);
    for (std::size_t i = 0; i < kUploadRowCells; ++i) row.set_word(first + i, product[i] + noise[i]);
}

}  // namespace

UploadKey::UploadKey(ByteView stored) : digest_{sha256(stored)} {
    const auto row = row_of(kStored.content_of(stored));
    factors_.push_back(factor_of(row, 0));
    factors_.push_back(factor_of(row, kUploadRowCells));
}

Bytes UploadKey::store(const Row& row) {
    return kStored.store(row.bytes());
}

void UploadKey::encrypt_zero(const Witness& witness, Row& row) const {
    const Spectrum<3> r{std::span{witness}.first<kUploadRowCells>()};
    write_noisy_product(factors_[0], r, &witness[kUploadRowCells], row, 0);
    write_noisy_product(factors_[1], r, &witness[2 * kUploadRowCells], row, kUploadRowCells);
}

}  // namespace bioeth::fhe
