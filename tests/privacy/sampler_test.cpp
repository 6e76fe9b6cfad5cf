#include <gtest/gtest.h>

#include <numeric>

#include "batch/chi_squared.hpp"
#include "privacy/discrete_gaussian.hpp"
#include "privacy/terms.hpp"

namespace bioeth::privacy {
namespace {

/// From the definition, for -reach to reach.
std::vector<double> exact_chances(double sigma, std::int64_t reach) {
    std::vector<double> chances;
    for (auto x = -reach; x <= reach; ++x)
        chances.push_back(std::exp(-std::pow(static_cast<double>(x) / sigma, 2) / 2));
    const double total = std::accumulate(chances.begin(), chances.end(), 0.0);
    for (auto& chance : chances) chance /= total;
    return chances;
}

/// Pearson's statistic over its limit, for draws against a discrete Gaussian of `sigma`. A class is at most a quarter
/// of sigma wide, and the outermost are the tails in which about 50 draws are expected.
double misfit(std::uint64_t thousandths, double sigma, std::size_t draws) {
    const auto reach = static_cast<std::int64_t>(10 * sigma) + 2;
    const auto exact = exact_chances(sigma, reach);
    const auto width = std::max<std::size_t>(1, static_cast<std::size_t>(sigma / 4));
    const double least = 50.0 / static_cast<double>(draws);
    std::vector<std::size_t> class_of(exact.size());
    std::vector<double> chances{0};
    double rest = 1;
    for (std::size_t i = 0; i < exact.size(); rest -= exact[i++]) {
        if (i % width == 0 && chances.back() >= least && rest >= least) chances.push_back(0);
        chances.back() += exact[i];
        class_of[i] = chances.size() - 1;
    }
    DiscreteGaussian sampler{thousandths};
    std::vector<double> counts(chances.size());
    for (std::size_t draw = 0; draw < draws; ++draw)
        ++counts[class_of.at(static_cast<std::size_t>(sampler.draw() + reach))];
    return fhe::chi_squared(counts, chances) / fhe::chi_squared_limit(chances.size());
}

TEST(DiscreteGaussian, FitsTheExactDistributionOutToItsTails) {
    for (const std::uint64_t thousandths : {300, 1000, 2500, 45'309, 100'000'000})
        EXPECT_LT(misfit(thousandths, static_cast<double>(thousandths) / 1000, 6'000'000), 1) << thousandths;
}

TEST(DiscreteGaussian, WouldBeFoundOutIfItWereOnePerCentTooNarrow) {
    EXPECT_GT(misfit(2475, 2.5, 6'000'000), 1);
}

TEST(TheInterval, HoldsAtLeast95PerCent) {
    for (const double sigma : {0.3, 0.51, 1.0, 2.04, 10.0, 500.0}) {
        const auto reach = static_cast<std::int64_t>(10 * sigma) + 2;
        const auto chances = exact_chances(sigma, reach);
        const auto margin = static_cast<std::int64_t>(margin_of(sigma));
        EXPECT_GE(std::accumulate(chances.begin() + reach - margin, chances.begin() + reach + margin + 1, 0.0), 0.95)
            << sigma;
    }
}

}  // namespace
}  // namespace bioeth::privacy
