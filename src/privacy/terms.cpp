#include "privacy/terms.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/error.hpp"
#include "privacy/accounting.hpp"
#include "privacy/discrete_gaussian.hpp"

namespace bioeth::privacy {
namespace {

constexpr double kMillion = 1e6;
constexpr double kDeltaUnits = 1e18;
/// So that an accountant that searches fewer orders, or rounds otherwise, finds the promise kept too.
constexpr double kMargin = 1.0001;
constexpr std::uint64_t kThousand = 1000;
constexpr std::uint64_t kMostHonest = 256;
/// As MIN_SHARED_DEVIATION of the contract.
constexpr std::uint64_t kLeastSharedDeviation = 2 * kThousand;

/// The square of how far one person can move an answer. With genotypes, that is one carrier, who is homozygous or else
/// hemizygous, and two called alleles.
double squared_reach(bool has_genotypes) {
    return has_genotypes ? 1 + 1 + 4 : 1;
}

/// Rounds down, to the stronger promise, but not for the last bit of a decimal such as 0.29.
std::uint64_t in_units(double value, double units) {
    return static_cast<std::uint64_t>(value * units * (1 + 1e-15));
}

void check(const Wish& wish) {
    if (!(wish.epsilon >= 0.001 && wish.epsilon <= 1000)) fail(Errc::bad_input, "--epsilon takes 0.001 to 1000");
    if (!(wish.delta >= 1e-18 && wish.delta <= 0.1))
        fail(Errc::bad_input, "--delta takes 1e-18 to 0.1; choose well below one over the number of people");
    if (wish.budget == 0 || wish.budget > UINT32_MAX)
        fail(Errc::bad_input, "--budget takes 1 to {} queries", UINT32_MAX);
    if (wish.honest == 0 || wish.honest > kMostHonest)
        fail(Errc::bad_input, "--honest takes 1 to {} hospitals", kMostHonest);
}

}  // namespace

Terms Terms::for_wish(const Wish& wish, bool has_genotypes) {
    check(wish);
    Terms terms{in_units(wish.epsilon, kMillion),
                std::min(in_units(wish.delta, kDeltaUnits), std::uint64_t{100'000'000'000'000'000}),
                wish.budget,
                wish.honest,
                0,
                has_genotypes};
    const double epsilon = static_cast<double>(terms.epsilon_millionths) / kMillion;
    const double deviation =
        kMargin * std::sqrt(static_cast<double>(wish.budget) * squared_reach(has_genotypes) /
                            (2 * static_cast<double>(wish.honest) * rho_for(epsilon, terms.delta())));
    if (deviation * kThousand >= DiscreteGaussian::kMostThousandths) {
        fail(Errc::bad_input, "the noise would have a deviation of {:.0f} people; raise --epsilon or lower --budget",
             deviation);
    }
    terms.deviation_thousandths = std::max(static_cast<std::uint64_t>(std::ceil(deviation * kThousand)),
                                           wish.honest > 1 ? kLeastSharedDeviation : 1);
    while (terms.epsilon() > epsilon) ++terms.deviation_thousandths;
    return terms;
}

double Terms::delta() const {
    return static_cast<double>(delta_units) / kDeltaUnits;
}

double Terms::epsilon() const {
    return std::max(static_cast<double>(epsilon_millionths) / kMillion, epsilon_of(rho(budget, honest), delta()));
}

double Terms::epsilon_alone() const {
    return std::max(epsilon(), epsilon_of(rho(budget, 1), delta()));
}

double Terms::rho(std::uint64_t queries, std::uint64_t honest_hospitals) const {
    // A sum of discrete Gaussians is not quite one. This is tau, of Kairouz, Liu and Steinke (ICML 2021).
    double tau = 0;
    for (std::uint64_t k = 1; k < honest_hospitals; ++k)
        tau += 10 * std::exp(-2 * std::pow(std::numbers::pi * sigma(1), 2) * static_cast<double>(k) /
                             static_cast<double>(k + 1));
    const double numbers = has_genotypes ? 4 : 1;
    return static_cast<double>(queries) *
           (squared_reach(has_genotypes) / (2 * std::pow(sigma(honest_hospitals), 2)) + numbers * tau);
}

double Terms::sigma(std::uint64_t hospitals) const {
    return static_cast<double>(deviation_thousandths) / kThousand * std::sqrt(static_cast<double>(hospitals));
}

std::uint64_t Terms::offset(std::uint64_t max_contributors) const {
    const auto variance = __uint128_t{deviation_thousandths} * deviation_thousandths * max_contributors;
    auto root = static_cast<std::uint64_t>(std::sqrt(static_cast<double>(variance)));
    while (__uint128_t{root} * root < variance) ++root;
    return (kRoomDeviations * root + kThousand - 1) / kThousand;
}

std::uint64_t margin_of(double sigma) {
    return static_cast<std::uint64_t>(std::ceil(1.96 * sigma));
}

}  // namespace bioeth::privacy
