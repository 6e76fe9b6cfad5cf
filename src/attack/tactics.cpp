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

}  // namespace bioeth::attack
