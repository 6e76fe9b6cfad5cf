#include "attack/evidence.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace bioeth::attack {
namespace {

/// Counts further than so many deviations from a Gaussian answer are not considered.
constexpr double kReach = 6;

std::uint32_t as_count(double value) {
    return static_cast<std::uint32_t>(std::clamp(value, 0.0, 1e9));
}

/// A flat range, as a bell of the same centre and spread.
Evidence as_bell(Evidence cell) {
    if (cell.variance > 0) return cell;
    cell.centre = (static_cast<double>(cell.lowest) + cell.highest) / 2;
    cell.variance = (std::pow(static_cast<double>(cell.highest) - cell.lowest + 1, 2) - 1) / 12;
    return cell;
}

}  // namespace

AnswerRule AnswerRule::stripped() const {
    return fresh ? AnswerRule{.floor = floor - std::min(floor, noise - 1)} : *this;
}

void Evidence::hear(std::int64_t noisy, const AnswerRule& rule) {
    const double reach = kReach * rule.sigma;
    const auto answer = static_cast<double>(noisy);
    if (rule.floor > 0 && noisy < rule.floor) {
        ++floored;
        highest = std::min(highest, as_count(rule.floor - 1 + reach));
        return;
    }
    highest = std::min(highest, as_count(answer + reach));
    lowest = std::max(lowest, as_count(answer - reach - (rule.noise - 1)));
    centre = answer;
    variance = rule.sigma * rule.sigma;
}

double Evidence::fit(std::uint32_t count, const AnswerRule& rule) const {
    if (count < lowest || count > highest) return 0;
    if (variance > 0) return std::exp(-(count - centre) * (count - centre) / (2 * variance));
    if (floored == 0) return 1;
    if (rule.sigma > 0) return std::erfc((count + 0.5 - rule.floor) / (rule.sigma * std::numbers::sqrt2)) / 2;
    return std::pow(std::min(1.0, static_cast<double>(rule.floor - count) / rule.noise), floored);
}

Evidence difference_of(const Evidence& whole, const Evidence& part) {
    return {.lowest = whole.lowest - std::min(whole.lowest, part.highest),
            .highest = whole.highest - std::min(whole.highest, part.lowest),
            .centre = as_bell(whole).centre - as_bell(part).centre,
            .variance = as_bell(whole).variance + as_bell(part).variance};
}

}  // namespace bioeth::attack
