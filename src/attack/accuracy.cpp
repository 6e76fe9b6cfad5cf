#include "attack/accuracy.hpp"

#include <cmath>

#include "privacy/terms.hpp"

namespace bioeth::attack {

std::vector<Accuracy> accuracy_under(const AnswerRule& rule, const Population& population, std::uint32_t markers) {
    std::vector<std::uint32_t> carried;
    for (std::uint32_t marker = 0; marker < markers; ++marker) {
        if (!population.carriers[marker].empty()) carried.push_back(marker);
    }
    if (carried.empty()) return {};
    const auto error = rule.sigma > 0 ? privacy::margin_of(rule.sigma) : (95 * rule.noise + 99) / 100 - 1;
    Evidence floored;
    floored.hear(0, rule);

    std::vector<Accuracy> rows;
    for (const auto& [kind, share] : {std::pair{"rare", 0.001}, {"uncommon", 0.02}, {"common", 0.2}}) {
        const double wanted = share * static_cast<double>(population.profiles.size());
        const auto marker = std::ranges::min(carried, {}, [&](std::uint32_t each) {
            return std::abs(std::log(static_cast<double>(population.carriers[each].size()) / wanted));
        });
        const auto carriers = static_cast<std::uint32_t>(population.carriers[marker].size());
        rows.push_back({kind, marker, carriers, error, rule.floor > 0 ? floored.fit(carriers, rule) : 0});
    }
    return rows;
}

}  // namespace bioeth::attack
