#include <gtest/gtest.h>

#include "batch_cheats/cheats.hpp"
#include "chi_squared.hpp"
#include "fhe/batch/switching_key.hpp"
#include "support/support.hpp"
#include "upload_secret.hpp"

namespace bioeth::fhe {
namespace {

using Small = std::array<std::int64_t, kUploadRowCells>;

/// Signed numbers of `bits` bits.
template <typename Polynomial>
Polynomial random_polynomial(unsigned bits) {
    const auto words = words_of_bytes(random_bytes(sizeof(WidePolynomial)), 2 * kUploadRowCells);
    Polynomial polynomial;
    for (std::size_t i = 0; i < kUploadRowCells; ++i) {
        polynomial[i] = static_cast<typename Polynomial::value_type>(
            static_cast<__int128_t>(Wide{words[2 * i]} << 64 | words[2 * i + 1]) >> (128 - bits));
    }
    return polynomial;
}

template <typename Polynomial>
Polynomial filled(typename Polynomial::value_type value) {
    Polynomial polynomial;
    polynomial.fill(value);
    return polynomial;
}

template <std::size_t Primes>
bool is_exact(const WidePolynomial& left, const Small& right, unsigned times = 1) {
    const Factor<Primes> factor{left};
    const Spectrum<Primes> spectrum{right};
    ProductSum<Primes> sum;
    for (unsigned i = 0; i < times; ++i) sum.add(factor, spectrum);
    WidePolynomial product;
    sum.finish(product);
    auto expected = schoolbook(left, right);
    for (auto& coefficient : expected) coefficient *= times;
    return product == expected;
}

TEST(UploadRing, MultipliesAsTheSchoolbookDoes) {
    EXPECT_TRUE(is_exact<3>(random_polynomial<WidePolynomial>(96), random_polynomial<Small>(45)));
    EXPECT_TRUE(is_exact<3>(random_polynomial<WidePolynomial>(96), random_polynomial<Small>(2)));
    EXPECT_TRUE(is_exact<3>(random_polynomial<WidePolynomial>(96), Small{}));
    EXPECT_TRUE(is_exact<2>(random_polynomial<WidePolynomial>(64), random_polynomial<Small>(4), 11));
}

TEST(UploadRing, IsExactForTheLargestOperands) {
    // Constant operands make coefficients that run from the largest possible down to the smallest.
    for (const std::int64_t sign : {1, -1}) {
        EXPECT_TRUE(is_exact<3>(filled<WidePolynomial>(-(Wide{1} << 95)), filled<Small>(sign << 44)));
        EXPECT_TRUE(is_exact<3>(filled<WidePolynomial>((Wide{1} << 95) - 1), filled<Small>((sign << 44) - sign)));
        EXPECT_TRUE(is_exact<2>(filled<WidePolynomial>(-(Wide{1} << 63)), filled<Small>(8 * sign), 11));
    }
}

TEST(Seed, DrawsTernaryRandomnessAndBinomialNoise) {
    // Noise beyond 10 is so rare that it counts as 10.
    constexpr std::int64_t kTail = 10;
    std::array<double, 2 * kTail + 1> binomial{};
    double chance = std::exp2(-42);
    for (std::int64_t ones = 0; ones <= 42; ++ones) {
        binomial[std::clamp(ones - 21, -kTail, kTail) + kTail] += chance;
        chance *= static_cast<double>(42 - ones) / static_cast<double>(ones + 1);
    }

    std::array<double, 3> r{};
    std::array<std::array<double, binomial.size()>, 2> noise{};
    std::int64_t largest = 0;
    const Seed seed;
    for (std::size_t number = 0; number < 256; ++number) {
        Witness witness;
        seed.draw_witness(number, witness);
        for (std::size_t i = 0; i < kUploadRowCells; ++i) ++r.at(witness[i] + 1);
        for (auto i = kUploadRowCells; i < kWitnessSize; ++i) {
            ++noise[i / kUploadRowCells - 1][std::clamp(witness[i], -kTail, kTail) + kTail];
            largest = std::max(largest, std::abs(witness[i]));
        }
    }
    EXPECT_LT(chi_squared(r, std::vector(3, 1.0 / 3)), chi_squared_limit(3));
    for (const auto& counts : noise) EXPECT_LT(chi_squared(counts, binomial), chi_squared_limit(binomial.size()));
    EXPECT_LE(largest, kWitnessBound);
}

TEST(Seed, RepeatsADrawForItsOwnNumberAlone) {
    const auto draws_of = [](const Seed& seed, std::size_t number) {
        std::vector<Witness> draws(2);
        seed.draw_witness(number, draws[0]);
        seed.draw_mask(number, draws[1]);
        return draws;
    };
    const Seed seed;
    const auto draws = draws_of(seed, 1);
    EXPECT_TRUE(draws == draws_of(seed, 1));
    for (const auto& other : {draws_of(seed, 0), draws_of(seed, 257), draws_of(Seed{}, 1)}) {
        EXPECT_TRUE(draws[0] != other[0] && draws[1] != other[1]);
    }
}

double deviation(const std::vector<__int128_t>& values) {
    double squares = 0;
    for (const auto value : values) squares += std::pow(static_cast<double>(value), 2);
    return std::sqrt(squares / static_cast<double>(values.size()));
}

TEST(UploadKey, IsAUniformMaskTimesTheSecretPlusTheNoise) {
    const auto& secret = UploadSecret::shared();
    // With r = 1 and no noise, an encryption is the key itself.
    Row key;
    secret.key.encrypt_zero(Witness{1}, key);
    EXPECT_TRUE(
        std::ranges::equal(secret.phase(key), std::span{secret.s_and_e}.subspan(kUploadRowCells, kUploadRowCells)));
    std::array<double, 256> counts{};
    for (const auto byte : key.bytes()) ++counts[byte];
    EXPECT_LT(chi_squared(counts, std::vector(256, 1.0 / 256)), chi_squared_limit(256));
}

TEST(UploadKey, AddsBothNoisesToAnEncryption) {
    const auto& secret = UploadSecret::shared();
    auto witness = honest_witness();
    Row row;
    secret.key.encrypt_zero(witness, row);
    // e r - e1 s + e2, where noise has the variance 10.5, and r and s have 2/3.
    EXPECT_NEAR(deviation(secret.phase(row)), std::sqrt(2 * kUploadRowCells * 10.5 * 2 / 3), 30);

    std::ranges::fill(std::span{witness}.first<kUploadRowCells>(), 0);
    secret.key.encrypt_zero(witness, row);
    for (std::size_t i = 0; i < kRowWords; ++i) {
        ASSERT_TRUE(row.word(i) << 32 == static_cast<Wide>(witness[kUploadRowCells + i]) << 32) << i;
    }
}

TEST(UploadKey, BoundsTheNoiseOfTheWorstWitnessThatAProofAdmits) {
    // Every coefficient is 2^43, with the sign that raises the last cell. Nobody knows s and e, to aim so well.
    const auto& secret = UploadSecret::shared();
    Witness worst;
    worst.fill(bit(kResponseBits));
    for (std::size_t i = 0; i < kUploadRowCells; ++i) {
        if (secret.s_and_e[2 * kUploadRowCells - 1 - i] < 0) worst[i] *= -1;
        if (secret.s_and_e[kUploadRowCells - 1 - i] > 0) worst[kUploadRowCells + i] *= -1;
    }
    Row row;
    secret.key.encrypt_zero(worst, row);
    const auto reached = std::log2(static_cast<double>(secret.phase(row).back()));
    fmt::print("the worst admitted noise, at the table's scale: 2^{:.1f}\n", reached - Row::kTailBits);
    EXPECT_LT(reached, cheats::kWorstNoiseLog);
    EXPECT_GT(reached, cheats::kWorstNoiseLog - 0.5);
}

template <typename Key>
void expect_damage_is_refused(const Bytes& stored, std::string_view format) {
    EXPECT_TRUE(text_of(stored).starts_with(format));
    EXPECT_NO_THROW(Key{stored});
    std::vector<Bytes> damaged(7, stored);
    damaged[0].clear();
    damaged[1].resize(format.size());
    damaged[2].pop_back();
    damaged[3].push_back(0);
    damaged[4][format.size() - 2] = '2';
    damaged[5][stored.size() / 2] ^= 1;
    damaged[6].back() ^= 1;
    for (const auto& bytes : damaged) EXPECT_EQ(test::error_of([&] { Key{bytes}; }).code(), Errc::bad_input);
}

TEST(StoredKeys, AreRefusedWhenDamaged) {
    expect_damage_is_refused<UploadKey>(UploadSecret::shared().stored, "bioeth-upload-key-v1\n");
    expect_damage_is_refused<SwitchingKey>(SwitchingKey::store(Bytes(SwitchingKey::kContentBytes)),
                                           "bioeth-switching-key-v1\n");
}

}  // namespace
}  // namespace bioeth::fhe
