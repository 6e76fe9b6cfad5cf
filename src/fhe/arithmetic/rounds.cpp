#include "fhe/arithmetic/rounds.hpp"

#include <numbers>

namespace bioeth::fhe {

Roots::Roots() {
    // In the longer type, a C library's last bit seldom matters. check_processor() notices if it does.
    constexpr auto kPi = std::numbers::pi_v<long double>;
    std::vector<long double> angles(kPoints, kPi / 4);
    for (std::size_t n = 2; n < kPoints; ++n) angles[n] = (angles[n / 2] + (n % 2 == 0 ? 0 : kPi)) / 2;
    for (std::size_t k = 1; k < kSplits; ++k) {
        for (std::size_t n = 1, split = k; split < kPoints; ++n, split += std::bit_floor(k)) {
            real[k][n] = static_cast<double>(std::cos(angles[split]));
            imaginary[k][n] = static_cast<double>(std::sin(angles[split]));
        }
    }
}

const Roots& all_roots() {
    static const Roots all;
    return all;
}

}  // namespace bioeth::fhe
