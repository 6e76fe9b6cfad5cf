#pragma once

#include "attack/evidence.hpp"
#include "attack/population.hpp"

namespace bioeth::attack {

/// What a rule costs an honest researcher who asks about one marker.
struct Accuracy {
    /// "rare", "uncommon" or "common".
    std::string_view kind;
    std::uint32_t marker;
    std::uint64_t carriers;
    /// 95% of noisy counts are within so many people of the truth.
    std::uint64_t error;
    /// The chance that the floor hides the answer.
    double hidden;
};

/// For the markers that are carried by nearest to 0.1%, 2% and 20% of the population, among the first `markers`.
[[nodiscard]] std::vector<Accuracy> accuracy_under(const AnswerRule& rule, const Population& population,
                                                   std::uint32_t markers);

}  // namespace bioeth::attack
