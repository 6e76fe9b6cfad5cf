#pragma once

#include <vector>

#include "attack/evidence.hpp"
#include "attack/population.hpp"

namespace bioeth::attack {

/// One way to choose markers and to question the dataset about each.
struct Tactic {
    enum class Kind : std::uint8_t {
        /// Asks the cells that cover the target.
        direct,
        /// Asks everyone's cell and those of the other sexes or ages, which leaves the target's.
        subtract_cells,
        /// Asks a gene and its commonest variant.
        subtract_genes
    };

    Kind kind;
    /// Markers are ranked by what an answer under this rule would tell.
    AnswerRule ranking;
    /// Each is tried: how many queries go to a marker, or when subtracting to each of its cells.
    std::vector<std::uint32_t> depths;
    /// What is subtracted must clear the floor, so it needs so many carriers in the reference sample.
    std::uint32_t least_carriers = 0;
};

inline constexpr std::uint32_t kDeepest = 32;

/// All that can help against this rule.
[[nodiscard]] std::vector<Tactic> tactics_against(const AnswerRule& rule, const Population& population);
/// The same, when each question goes to two versions and the smaller's answer is subtracted.
[[nodiscard]] std::vector<Tactic> tactics_against_update(const AnswerRule& rule, const Population& population);

}  // namespace bioeth::attack
