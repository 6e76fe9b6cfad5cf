#pragma once

#include <span>
#include <vector>

#include "attack/evidence.hpp"

namespace bioeth::attack {

/// What the attacker knows of one marker.
struct Prior {
    /// Carriers in the attacker's sample of the population.
    std::uint32_t reference_carriers;
    bool target_carries;
};

/// The likelihood-ratio test of Shringarpure and Bustamante (2015), for noisy counts in place of yes or no.
/// docs/risk.md derives it.
class Likelihood {
public:
    Likelihood(std::uint32_t members, std::uint32_t reference_people, AnswerRule rule);

    /// The log of how much likelier the evidence is if the target is a member. The first cell is everyone's.
    [[nodiscard]] double log_ratio(Prior prior, std::span<const Evidence> cells) const;
    /// How well one answer tells the two cases apart: their squared Hellinger distance, from 0 to 1.
    [[nodiscard]] double information(Prior prior) const;

private:
    /// The parameters of the beta distribution of a marker's frequency.
    [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> shape_of(Prior prior) const;
    [[nodiscard]] double log_choose(std::uint32_t n, std::uint32_t k) const;
    /// The chance of `carriers` among `others` people who are not the target.
    [[nodiscard]] double chance_of_others(Prior prior, std::uint32_t others, std::uint32_t carriers) const;
    [[nodiscard]] double fit_of_part(const Evidence& cell, std::uint32_t other_carriers, std::uint32_t own) const;
    [[nodiscard]] double chance_of_evidence(Prior prior, std::span<const Evidence> cells, bool member) const;
    [[nodiscard]] std::vector<double> chances_of_answers(Prior prior, bool member) const;
    [[nodiscard]] double information_under_gaussian_noise(Prior prior) const;

    std::uint32_t members_;
    std::uint32_t reference_people_;
    AnswerRule rule_;
    std::vector<double> log_factorials_;
};

}  // namespace bioeth::attack
