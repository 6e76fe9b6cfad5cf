#include "privacy/accounting.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cmath>

namespace bioeth::privacy {
namespace {

/// Every Rényi order gives a true bound, so a search that misses the best one errs on the safe side.
template <typename Bound>
double least_over_orders(const Bound& bound) {
    constexpr int kBits = 26;
    const auto at = [&](double exponent) { return bound(1 + std::exp(exponent)); };
    double best = -12;
    for (int exponent = -11; exponent <= 20; ++exponent) {
        if (at(exponent) < at(best)) best = exponent;
    }
    return boost::math::tools::brent_find_minima(at, best - 1, best + 1, kBits).second;
}

struct Boundary {
    double last_true;
    double first_false;
};

/// For a condition that holds from `low` up to some point before `high`.
template <typename Condition>
Boundary bisect(double low, double high, const Condition& holds) {
    for (int step = 0; step < 100; ++step) {
        const double middle = (low + high) / 2;
        (holds(middle) ? low : high) = middle;
    }
    return {low, high};
}

/// Between two coins with these chances of heads.
double renyi_divergence(double order, double first, double second) {
    const double heads = order * std::log(first) + (1 - order) * std::log(second);
    const double tails = order * std::log1p(-first) + (1 - order) * std::log1p(-second);
    return (std::max(heads, tails) + std::log1p(std::exp(-std::abs(heads - tails)))) / (order - 1);
}

}  // namespace

double epsilon_of(double rho, double delta) {
    return std::max(0.0, least_over_orders([&](double order) {
                        return order * rho + std::log1p(-1 / order) - (std::log(delta) + std::log(order)) / (order - 1);
                    }));
}

double rho_for(double epsilon, double delta) {
    return bisect(0, 2 * epsilon + 2, [&](double rho) { return epsilon_of(rho, delta) <= epsilon; }).last_true;
}

double most_power(double rho, double false_positive_rate) {
    // A test's verdict is a coin, and is computed from the answers, so its divergences are bounded as theirs are.
    const auto is_possible = [&](double power) {
        const auto slack = [&](double first, double second) {
            return least_over_orders(
                [&](double order) { return rho - renyi_divergence(order, first, second) / order; });
        };
        return power < 1 && slack(power, false_positive_rate) >= 0 && slack(false_positive_rate, power) >= 0;
    };
    return bisect(false_positive_rate, 1, is_possible).first_false;
}

}  // namespace bioeth::privacy
