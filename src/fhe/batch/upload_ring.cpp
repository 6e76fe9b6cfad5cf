#include "fhe/batch/upload_ring.hpp"

#include "fhe/arithmetic/shim.hpp"
#include "fhe/arithmetic/vectorised.hpp"

namespace bioeth::fhe {
namespace {

constexpr unsigned kPrimeLog = 51;
/// The three largest primes below 2^51 that are 1 modulo 8,192.
constexpr std::array<Word, 3> kPrimes{bit(kPrimeLog) - 16 * 8192 + 1, bit(kPrimeLog) - 25 * 8192 + 1,
                                      bit(kPrimeLog) - 26 * 8192 + 1};
// For a 51-bit prime that needs two steps of Barrett reduction, tfhe-ntt 0.7.1 would run its AVX-512 IFMA transform on
// tables made for other code. Primes this close to 2^51 need one step.
static_assert(bit(kPrimeLog) - kPrimes.back() < bit(kPrimeLog / 2));

const ShimNtt* transform(std::size_t prime) {
    static const auto transforms = [] {
        std::array<Owned<ShimNtt, shim_ntt_free>, kPrimes.size()> all;
        for (std::size_t i = 0; i < all.size(); ++i) {
            ShimNtt* made = nullptr;
            check(shim_ntt_new(kUploadRowCells, kPrimes[i], &made));
            all[i].reset(made);
        }
        return all;
    }();
    return transforms[prime].get();
}

constexpr Word times(Word left, Word right, Word prime) {
    return static_cast<Word>(Wide{left} * right % prime);
}

constexpr Word inverse(Word value, Word prime) {
    Word result = 1;
    for (auto exponent = prime - 2; exponent > 0; exponent /= 2, value = times(value, value, prime)) {
        if (exponent % 2 == 1) result = times(result, value, prime);
    }
    return result;
}

/// For each prime, the product of the others.
template <std::size_t Primes>
constexpr auto kCofactors = [] {
    std::array<Wide, Primes> cofactors{};
    for (std::size_t i = 0; i < Primes; ++i) {
        cofactors[i] = 1;
        for (std::size_t other = 0; other < Primes; ++other) cofactors[i] *= other == i ? 1 : kPrimes[other];
    }
    return cofactors;
}();

BIOETH_VECTORISED void reduce(const std::int64_t* coefficients, Word prime, Word* residues) {
    for (std::size_t i = 0; i < kUploadRowCells; ++i) {
        residues[i] = static_cast<Word>(coefficients[i]) + (prime & static_cast<Word>(coefficients[i] >> 63));
    }
}

}  // namespace

template <std::size_t Primes>
Factor<Primes>::Factor(const WidePolynomial& coefficients) {
    for (std::size_t k = 0; k < Primes; ++k) {
        const auto prime = kPrimes[k];
        // Dividing here by the transform's size and the cofactor spares every product those two steps.
        const auto scale = inverse(static_cast<Word>(kCofactors<Primes>[k] * kUploadRowCells % prime), prime);
        auto& residues = residues_.front()[k];
        for (std::size_t i = 0; i < kUploadRowCells; ++i) {
            residues[i] =
                times(static_cast<Word>(static_cast<__int128_t>(coefficients[i]) % prime + prime), scale, prime);
        }
        check(shim_ntt_forward(transform(k), residues.data()));
    }
}

template <std::size_t Primes>
Spectrum<Primes>::Spectrum(std::span<const std::int64_t, kUploadRowCells> coefficients) {
    for (std::size_t k = 0; k < Primes; ++k) {
        reduce(coefficients.data(), kPrimes[k], residues_[k].data());
        check(shim_ntt_forward(transform(k), residues_[k].data()));
    }
}

template <std::size_t Primes>
void ProductSum<Primes>::add(const Factor<Primes>& factor, const Spectrum<Primes>& spectrum) {
    for (std::size_t k = 0; k < Primes; ++k) {
        check(shim_ntt_add_product(transform(k), residues_[k].data(), factor.residues()[k].data(),
                                   spectrum.residues()[k].data()));
    }
}

template <std::size_t Primes>
void ProductSum<Primes>::finish(WidePolynomial& sum) {
    constexpr Wide kAllPrimes = kCofactors<Primes>[0] * kPrimes[0];
    for (std::size_t k = 0; k < Primes; ++k) check(shim_ntt_backward(transform(k), residues_[k].data()));
    for (std::size_t i = 0; i < kUploadRowCells; ++i) {
        // The combination overshoots by the product of all primes, times the sum of residue / prime, rounded.
        // Every prime is so near 2^51 that a shift does for the division.
        Wide combination = 0;
        Word overshoot = bit(kPrimeLog - 1);
        for (std::size_t k = 0; k < Primes; ++k) {
            combination += kCofactors<Primes>[k] * residues_[k][i];
            overshoot += residues_[k][i];
        }
        sum[i] = combination - kAllPrimes * (overshoot >> kPrimeLog);
    }
}

template class Factor<2>;
template class Spectrum<2>;
template class ProductSum<2>;
template class Factor<3>;
template class Spectrum<3>;
template class ProductSum<3>;

}  // namespace bioeth::fhe
