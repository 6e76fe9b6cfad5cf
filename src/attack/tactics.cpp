#include "attack/tactics.hpp"

namespace bioeth::attack {

std::vector<Tactic> tactics_against(const AnswerRule& rule, const Population& population) {
    using enum Tactic::Kind;
    std::vector<Tactic> tactics{{direct, rule, {1, 2, 4, 8, 16, kDeepest}}};
    if (rule.floor < 2) return tactics;
    // Noise lifts a count over the floor now and then, which no single answer promises.
    if (rule.fresh) tactics.push_back({direct, rule.stripped(), {4, 8, 16, kDeepest, 2 * kDeepest}});
    const auto repeats = rule.fresh ? std::vector<std::uint32_t>{1, 4, 16} : std::vector<std::uint32_t>{1};
    for (const std::uint32_t floors : {1, 2}) {
        if (!population.partitions.empty())
            tactics.push_back({subtract_cells, rule.without_floor(), repeats, floors * rule.floor});
    }
    if (!population.differences.empty())
        tactics.push_back({subtract_genes, rule.without_floor(), repeats, rule.floor + rule.floor / 2});
    return tactics;
}

std::vector<Tactic> tactics_against_update(const AnswerRule& rule, const Population& population) {
    Tactic tactic{Tactic::Kind::direct, rule.without_floor(), {1}};
    if (rule.fresh || std::ranges::any_of(population.profiles, [](const auto& cells) { return cells.size() > 1; }))
        tactic.depths = {1, 2, 4, 8, 16, kDeepest};
    if (rule.floor < 2) return {tactic};
    // The rarest markers that clear the floor tell most, and the reference shows only roughly which those are.
    std::vector<Tactic> tactics;
    for (const auto least : {rule.floor / 4, rule.floor / 2, rule.floor, rule.floor + rule.floor / 2}) {
        tactic.least_carriers = least;
        tactics.push_back(tactic);
    }
    return tactics;
}

}  // namespace bioeth::attack
